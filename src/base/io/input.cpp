#include "base/io/input.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cstdlib>
#include <utility>
#include <vector>

#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

constexpr std::size_t block_size = std::size_t{1} << 14;

/// An open file. It is read with pread, not mapped, so that one that shrinks is only an error.
class Descriptor {
 public:
  explicit Descriptor(int number = -1) : number_(number) {}
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  ~Descriptor() {
    if (is_open()) close(number_);
  }

  bool is_open() const { return number_ >= 0; }
  int number() const { return number_; }

 private:
  int number_;
};

Descriptor open_for_reading(const std::string& path) {
  Descriptor file(path == "-" ? dup(STDIN_FILENO) : open(path.c_str(), O_RDONLY | O_CLOEXEC));
  if (!file.is_open()) throw system_failure("read", path);
  return file;
}

struct stat status_of(const Descriptor& file, const std::string& name) {
  struct stat status = {};
  if (fstat(file.number(), &status) != 0) throw system_failure("read", name);
  return status;
}

void pour(const Descriptor& file, const std::string& name, const ByteSink& sink) {
  std::vector<char> buffer(std::size_t{1} << 16);
  while (const ssize_t count = read(file.number(), buffer.data(), buffer.size())) {
    if (count < 0 && errno != EINTR) throw system_failure("read", name);
    if (count > 0) sink({buffer.data(), static_cast<std::size_t>(count)});
  }
}

/// A file without a name, which the system removes however the program ends.
Descriptor open_temporary(const std::string& folder) {
  std::string path = folder + "/stepdb-XXXXXX";
  Descriptor file(mkostemp(path.data(), O_CLOEXEC));
  if (!file.is_open()) throw system_failure("write a temporary file", folder);
  unlink(path.c_str());
  return file;
}

}  // namespace

struct Input::Storage {
  std::string name;
  Descriptor file;
  struct stat status = {};  ///< When it was opened.
  std::string bytes;        ///< Where there is no file.
  /// Of each block as it was first read, or 0. Empty where no other program can reach the bytes.
  mutable std::vector<std::atomic<std::size_t>> fingerprints;

  /// Reads whole blocks, of which the file's last may be short.
  void read_blocks(std::uint64_t offset, std::span<char> blocks) const {
    for (std::size_t filled = 0; filled < blocks.size();) {
      const ssize_t count = pread(file.number(), blocks.data() + filled, blocks.size() - filled,
                                  static_cast<off_t>(offset + filled));
      if (count == 0) throw changed_meanwhile(name);
      if (count < 0 && errno != EINTR) throw system_failure("read", name);
      if (count > 0) filled += static_cast<std::size_t>(count);
    }
    if (fingerprints.empty()) return;
    const std::string_view read(blocks.data(), blocks.size());
    for (std::size_t start = 0; start < read.size(); start += block_size) {
      const std::size_t now = std::hash<std::string_view>()(read.substr(start, block_size)) | 1;
      std::size_t first = 0;
      fingerprints[(offset + start) / block_size].compare_exchange_strong(first, now);
      if (first != 0 && first != now) throw changed_meanwhile(name);
    }
  }
};

Input::Input(std::shared_ptr<const Storage> storage) : storage_(std::move(storage)) {}

Input Input::from_file(const std::string& path) {
  const bool is_standard_input = path == "-";
  const std::string name = is_standard_input ? "stdin" : path;
  Descriptor file = open_for_reading(path);
  const struct stat status = status_of(file, name);
  if (is_standard_input || !S_ISREG(status.st_mode)) {
    return from_producer(name, [&](const ByteSink& sink) { pour(file, name, sink); });
  }
  std::vector<std::atomic<std::size_t>> fingerprints(status.st_size / block_size + 1);
  return Input(std::make_shared<Storage>(
      Storage{name, std::move(file), status, "", std::move(fingerprints)}));
}

Input Input::from_memory(std::string name, std::string bytes) {
  return Input(
      std::make_shared<Storage>(Storage{std::move(name), Descriptor(), {}, std::move(bytes)}));
}

Input Input::from_producer(std::string name, const std::function<void(const ByteSink&)>& produce) {
  const char* chosen_folder = std::getenv("TMPDIR");
  const std::string folder =
      chosen_folder != nullptr && *chosen_folder != 0 ? chosen_folder : "/tmp";
  Descriptor file = open_temporary(folder);
  produce([&](std::string_view bytes) {
    while (!bytes.empty()) {
      const ssize_t count = write(file.number(), bytes.data(), bytes.size());
      if (count < 0 && errno != EINTR) throw system_failure("write a temporary file", folder);
      if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
    }
  });
  const struct stat status = status_of(file, name);
  return Input(std::make_shared<Storage>(Storage{std::move(name), std::move(file), status}));
}

const std::string& Input::name() const {
  return storage_->name;
}

std::uint64_t Input::size() const {
  return storage_->file.is_open() ? static_cast<std::uint64_t>(storage_->status.st_size)
                                  : storage_->bytes.size();
}

std::size_t Input::read_at(std::uint64_t offset, std::span<char> buffer) const {
  if (offset >= size() || buffer.empty()) return 0;
  const std::size_t wanted = std::min<std::uint64_t>(buffer.size(), size() - offset);
  if (!storage_->file.is_open()) return storage_->bytes.copy(buffer.data(), wanted, offset);
  for (std::span<char> rest = buffer.first(wanted); !rest.empty();) {
    const std::size_t skipped = offset % block_size;
    std::size_t count =
        offset + rest.size() == size() ? rest.size() : rest.size() / block_size * block_size;
    if (skipped == 0 && count > 0) {
      storage_->read_blocks(offset, rest.first(count));
    } else {
      std::string block(std::min<std::uint64_t>(block_size, size() - (offset - skipped)), '\0');
      storage_->read_blocks(offset - skipped, block);
      count = block.copy(rest.data(), rest.size(), skipped);
    }
    offset += count;
    rest = rest.subspan(count);
  }
  return wanted;
}

std::unique_ptr<ByteStream> Input::original() const {
  class Original : public ByteStream {
   public:
    explicit Original(Input input) : input_(std::move(input)) {}

    std::size_t read(std::span<char> buffer) override {
      const std::size_t count = input_.read_at(offset_, buffer);
      offset_ += count;
      return count;
    }

   private:
    Input input_;
    std::uint64_t offset_ = 0;
  };
  return std::make_unique<Original>(*this);
}

void Input::require_unchanged() const {
  if (!storage_->file.is_open()) return;
  const struct stat& before = storage_->status;
  const struct stat now = status_of(storage_->file, name());
  if (now.st_size != before.st_size || now.st_mtim.tv_sec != before.st_mtim.tv_sec ||
      now.st_mtim.tv_nsec != before.st_mtim.tv_nsec) {
    throw changed_meanwhile(name());
  }
}

Error changed_meanwhile(const std::string& name) {
  return {
      Failure::machine, codes::file_changed, "the file changed while it was being read", {name}};
}

std::string_view fill_from(ByteStream& stream, std::span<char> buffer) {
  std::size_t filled = 0;
  while (filled < buffer.size()) {
    const std::size_t added = stream.read(buffer.subspan(filled));
    if (added == 0) break;
    filled += added;
  }
  return {buffer.data(), filled};
}

void pour_into(const ByteSink& sink, ByteStream& stream) {
  std::vector<char> buffer(std::size_t{1} << 16);
  while (const std::size_t count = stream.read(buffer)) sink({buffer.data(), count});
}

std::string read_start(ByteStream& stream, std::size_t count) {
  std::string bytes(count, '\0');
  bytes.resize(fill_from(stream, bytes).size());
  return bytes;
}

std::string read_file(const std::string& path) {
  constexpr std::size_t largest_small_file = std::size_t{256} << 20;
  const Descriptor file = open_for_reading(path);
  std::string bytes;
  bytes.reserve(std::min<std::uint64_t>(status_of(file, path).st_size, largest_small_file));
  pour(file, path, [&](std::string_view piece) {
    if (bytes.size() + piece.size() > largest_small_file) {
      throw Error(Failure::refused, codes::limit, "the file is larger than the limit of 256 MiB",
                  {path});
    }
    bytes += piece;
  });
  return bytes;
}

}  // namespace stepdb
