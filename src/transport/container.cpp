#include "transport/container.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <exception>
#include <vector>

#include "base/io/transcoder.hpp"
#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"
#include "stepdb/files.hpp"

namespace stepdb {
namespace {

constexpr std::string_view gzip_magic = "\x1F\x8B";

/// What the two containers share: the packed bytes, and the limit on what they may unpack to.
class Container : public ByteStream {
 public:
  explicit Container(Input input) : input_(std::move(input)) {}
  Container(const Container&) = delete;
  Container& operator=(const Container&) = delete;

  std::size_t read(std::span<char> buffer) final {
    const std::size_t count = unpack(buffer);
    unpacked_size_ += count;
    require_within_limit(unpacked_size_);
    return count;
  }

 protected:
  virtual std::size_t unpack(std::span<char> buffer) = 0;

  std::span<char> next_packed() {
    const std::size_t count = input_.read_at(offset_, packed_);
    offset_ += count;
    return {packed_.data(), count};
  }

  void require_within_limit(std::uint64_t size) const {
    if (size <= std::max(std::uint64_t{1} << 30, 100 * input_.size())) return;
    refuse(codes::limit,
           "the file unpacks to more than the limit of 1 GiB and 100 times its size; if it is "
           "sound, unpack it first");
  }

  [[noreturn]] void refuse(const char* code, const std::string& message) const {
    throw Error(Failure::refused, code, message, {input_.name()});
  }

  Input input_;
  std::uint64_t offset_ = 0;

 private:
  std::vector<char> packed_ = std::vector<char>(std::size_t{1} << 16);
  std::uint64_t unpacked_size_ = 0;
};

/// Through zlib, since libarchive does not compare a gzip file's checksum.
class Gzip final : public Container {
 public:
  explicit Gzip(Input input) : Container(std::move(input)) {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&stream_, MAX_WBITS + with_gzip_header) != Z_OK) throw std::bad_alloc();
  }
  ~Gzip() override { inflateEnd(&stream_); }

 private:
  std::size_t unpack(std::span<char> buffer) override {
    const auto room = static_cast<uInt>(std::min(buffer.size(), std::size_t{1} << 30));
    stream_.next_out = reinterpret_cast<Bytef*>(buffer.data());
    stream_.avail_out = room;
    while (!is_finished_ && stream_.avail_out == room) {
      if (stream_.avail_in == 0) {
        const std::span<char> packed = next_packed();
        stream_.next_in = reinterpret_cast<Bytef*>(packed.data());
        stream_.avail_in = static_cast<uInt>(packed.size());
      }
      const int status = inflate(&stream_, Z_NO_FLUSH);
      if (status == Z_STREAM_END) {
        is_finished_ = !another_member_follows();
        inflateReset(&stream_);
      } else if (status == Z_BUF_ERROR) {
        refuse(codes::truncated_file, "the gzip file is truncated");
      } else if (status != Z_OK) {
        refuse(codes::damaged_container,
               fmt::format("the gzip file is damaged: {}",
                           stream_.msg != nullptr ? stream_.msg : "bad data"));
      }
    }
    return room - stream_.avail_out;
  }

  bool another_member_follows() const {
    std::string next(gzip_magic.size(), '\0');
    input_.read_at(offset_ - stream_.avail_in, next);
    return next == gzip_magic;
  }

  z_stream stream_ = {};
  bool is_finished_ = false;
};

/// libarchive gives a name that is marked as UTF-8 only if the thread's locale can spell it.
class Utf8Locale {
 public:
  Utf8Locale()
      : locale_(newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr)), before_(uselocale(locale_)) {}
  ~Utf8Locale() {
    uselocale(before_);
    if (locale_ != nullptr) freelocale(locale_);
  }
  Utf8Locale(const Utf8Locale&) = delete;
  Utf8Locale& operator=(const Utf8Locale&) = delete;

 private:
  locale_t locale_;
  locale_t before_;
};

/// The format says that a name without that mark is in CP437, but many programs write UTF-8.
std::string member_name(std::string_view bytes) {
  std::string name;
  Transcoder(is_utf8(bytes) ? "UTF-8" : "CP437").append(name, bytes);
  return name;
}

class Zip final : public Container {
 public:
  struct Member {
    std::size_t place = 0;
    std::string name;
    bool is_model = false;
  };

  explicit Zip(Input input) : Container(std::move(input)) {
    const Utf8Locale locale;
    list_members();
    rewind();
  }

  /// Without folders and hidden files.
  const std::vector<Member>& members() const { return members_; }

  /// The root that the standard names, else the only model, else the only file.
  const Member& sole_model() const {
    const Member* last = nullptr;
    std::vector<std::string> names;
    for (const Member& member : members_) {
      if (is_archive_root(member.name)) return member;
      if (!member.is_model) continue;
      last = &member;
      names.push_back(member.name);
    }
    if (names.size() == 1) return *last;
    if (members_.size() == 1) return members_.front();
    if (names.empty()) refuse(codes::not_part_21, "the zip file holds no STEP or IFC file");
    refuse(codes::several_models,
           fmt::format("the zip file holds {} ({}) where one is needed; unpack it first",
                       counted(names.size(), "model"), abbreviated(join(names, ", "), 100)));
  }

  /// Makes read() give this member, which comes after any that was opened before.
  void open(const Member& member) {
    const Utf8Locale locale;
    archive_entry* entry = nullptr;
    for (; next_place_ <= member.place; ++next_place_) entry = next_entry();
    if (entry == nullptr) fail();
    if (archive_entry_is_encrypted(entry) != 0) refuse_encrypted();
    require_within_limit(static_cast<std::uint64_t>(archive_entry_size(entry)));
  }

 private:
  std::size_t unpack(std::span<char> buffer) override {
    const la_ssize_t count = archive_read_data(archive_.get(), buffer.data(), buffer.size());
    if (count < 0) fail();
    return static_cast<std::size_t>(count);
  }

  void list_members() {
    rewind();
    for (std::size_t place = 0; archive_entry* entry = next_entry(); ++place) {
      // A name that is wrongly marked as UTF-8 comes as null, and may well be the model's.
      const char* path = archive_entry_pathname(entry);
      const std::string name = path != nullptr ? path : fmt::format("member-{}", place + 1);
      const std::string_view leaf = std::string_view(name).substr(name.rfind('/') + 1);
      if (archive_entry_filetype(entry) != AE_IFREG || leaf.starts_with('.')) continue;
      members_.push_back({place, member_name(name),
                          path == nullptr ? starts_as_model() : has_model_extension(name)});
    }
  }

  bool starts_as_model() {
    std::string start(256, '\0');
    archive_read_data(archive_.get(), start.data(), start.size());
    return start.find("ISO-10303-21") != std::string::npos;
  }

  void rewind() {
    offset_ = 0;
    archive_.reset(archive_read_new());
    if (!archive_) throw std::bad_alloc();
    archive_read_support_format_zip_seekable(archive_.get());
    archive_read_set_seek_callback(archive_.get(), on_seek);
    if (archive_read_open(archive_.get(), this, nullptr, on_read, nullptr) == ARCHIVE_OK) return;
    if (read_error_) std::rethrow_exception(read_error_);
    refuse(codes::truncated_file,
           "the zip file is truncated or damaged: it has no list of contents");
  }

  archive_entry* next_entry() {
    archive_entry* entry = nullptr;
    const int status = archive_read_next_header(archive_.get(), &entry);
    if (status < ARCHIVE_WARN) fail();
    return status == ARCHIVE_EOF ? nullptr : entry;
  }

  [[noreturn]] void fail() const {
    if (read_error_) std::rethrow_exception(read_error_);
    const char* text = archive_error_string(archive_.get());
    // It gives up without a word where even the list of contents is encrypted.
    if (text == nullptr && archive_read_has_encrypted_entries(archive_.get()) > 0)
      refuse_encrypted();
    const std::string cause(trim(text != nullptr ? text : "bad data"));
    // libarchive has one error number for damage and for what it lacks; only the words differ.
    const std::string words = to_lower(cause);
    if (words.find("encrypt") != std::string::npos) refuse_encrypted();
    if (words.starts_with("unsupported zip compression")) {
      refuse(codes::unsupported_container,
             fmt::format(
                 "the zip file is compressed with {}, which cannot be read here; unpack it first",
                 method_name()));
    }
    refuse(codes::damaged_container, "the zip file is damaged: " + cause);
  }

  [[noreturn]] void refuse_encrypted() const {
    refuse(codes::unsupported_container, "the zip file is encrypted; unpack it first");
  }

  /// Of the current member, from a description such as "ZIP 2.1 (deflation-64-bit)".
  std::string method_name() const {
    const std::string format = archive_format_name(archive_.get());
    const std::size_t start = format.find('(') + 1;
    const std::string name = format.substr(start, format.rfind(')') - start);
    if (name == "deflation-64-bit") return "Deflate64";
    return name == "??" ? "an unknown method" : fmt::format("the method '{}'", name);
  }

  static la_ssize_t on_read(archive* /*archive*/, void* self, const void** bytes) {
    Zip& zip = *static_cast<Zip*>(self);
    try {
      const std::span<char> packed = zip.next_packed();
      *bytes = packed.data();
      return std::ssize(packed);
    } catch (const Error&) {
      zip.read_error_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  }

  static la_int64_t on_seek(archive* /*archive*/, void* self, la_int64_t distance, int origin) {
    Zip& zip = *static_cast<Zip*>(self);
    if (origin != SEEK_CUR) zip.offset_ = origin == SEEK_END ? zip.input_.size() : 0;
    zip.offset_ = std::min(zip.offset_ + static_cast<std::uint64_t>(distance), zip.input_.size());
    return static_cast<la_int64_t>(zip.offset_);
  }

  std::unique_ptr<archive, int (*)(archive*)> archive_{nullptr, archive_read_free};
  std::exception_ptr read_error_;  ///< It cannot be thrown through libarchive.
  std::vector<Member> members_;
  std::size_t next_place_ = 0;
};

bool is_zip(const Input& input) {
  const std::string magic = read_start(*input.original(), 4);
  return magic == "PK\3\4" || magic == "PK\5\6";
}

}  // namespace

bool is_packed(const Input& input) {
  return read_start(*input.original(), 2) == gzip_magic || is_zip(input);
}

std::unique_ptr<ByteStream> unpacked(const Input& input) {
  if (!is_packed(input)) return input.original();
  if (!is_zip(input)) return std::make_unique<Gzip>(input);
  auto zip = std::make_unique<Zip>(input);
  zip->open(zip->sole_model());
  return zip;
}

bool is_archive_root(std::string_view path) {
  return equal_ignoring_case(path, archive_root);
}

std::optional<ModelSet> model_set_in(const Input& input) {
  if (!is_zip(input)) return std::nullopt;
  const Zip zip(input);
  ModelSet set;
  for (const Zip::Member& member : zip.members())
    (member.is_model ? set.models : set.other_files).push_back(member.name);
  return set.models.size() > 1 ? std::optional(set) : std::nullopt;
}

void for_each_model_in(const Input& input, const std::function<void(const Input&)>& visit) {
  Zip zip(input);
  for (const Zip::Member& member : zip.members()) {
    if (!member.is_model) continue;
    zip.open(member);
    visit(Input::from_producer(input.name() + '/' + member.name,
                               [&](const ByteSink& sink) { pour_into(sink, zip); }));
  }
  input.require_unchanged();
}

bool has_model_extension(std::string_view file_name) {
  constexpr std::array<std::string_view, 9> extensions = {
      ".stp", ".step", ".p21", ".stpz", ".stepz", ".stpnc", ".ifc", ".ifczip", ".spf"};
  std::string name = to_lower(file_name);
  if (name.ends_with(".gz") || name.ends_with(".zip")) name.resize(name.rfind('.'));
  return std::any_of(extensions.begin(), extensions.end(),
                     [&](std::string_view extension) { return name.ends_with(extension); });
}

}  // namespace stepdb
