#include "base/io/output_file.hpp"

#include <fcntl.h>
#include <linux/magic.h>
#include <sqlite3.h>
#include <sys/vfs.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <optional>
#include <utility>

#include "base/io/draft_file.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb {
namespace {

namespace fs = std::filesystem;
using namespace std::string_view_literals;

constexpr std::string_view database_mark = "SQLite format 3\0"sv;

/// Where a chain of symbolic links ends, even if nothing is there yet.
fs::path end_of_links(const std::string& start) {
  constexpr int longest_chain = 40;
  fs::path path = start;
  for (int length = 0; length < longest_chain; ++length) {
    std::error_code is_no_link;
    const fs::path next = fs::read_symlink(path, is_no_link);
    if (is_no_link) return path;
    // /dev/stdout leads to a link in /proc, which stands for an open file and not for its name.
    struct statfs system {};
    if (statfs(folder_of(path).c_str(), &system) == 0 && system.f_type == PROC_SUPER_MAGIC) {
      return path;
    }
    path = path.parent_path() / next;
  }
  errno = ELOOP;
  throw system_failure("write", start);
}

/// A regular file's first bytes, padded with zeros; nothing if there is no such file to read.
/// SQLite reads them, since closing a descriptor of our own would drop every lock that this process
/// holds on a database.
std::optional<std::string> first_bytes_of(const fs::path& path) {
  std::error_code missing;
  if (!fs::is_regular_file(path, missing)) return std::nullopt;
  sqlite3* handle = nullptr;
  const int status =
      sqlite3_open_v2(fs::absolute(path).c_str(), &handle, SQLITE_OPEN_READONLY, nullptr);
  const std::unique_ptr<sqlite3, int (*)(sqlite3*)> connection(handle, sqlite3_close);
  sqlite3_file* file = nullptr;
  if (status == SQLITE_OK) sqlite3_file_control(handle, "main", SQLITE_FCNTL_FILE_POINTER, &file);
  if (file == nullptr || file->pMethods == nullptr) return std::nullopt;
  std::string bytes(database_mark.size(), '\0');
  const int read = file->pMethods->xRead(file, bytes.data(), static_cast<int>(bytes.size()), 0);
  if (read != SQLITE_OK && read != SQLITE_IOERR_SHORT_READ) return std::nullopt;
  return bytes;
}

bool starts_like_journal(std::string_view bytes) {
  return bytes.starts_with("\xD9\xD5\x05\xF9\x20\xA1\x63\xD7") ||
         bytes.starts_with("\x37\x7F\x06\x82") || bytes.starts_with("\x37\x7F\x06\x83");
}

/// SQLite would take any file of such a name for its own, so this holds even before there is one.
bool is_named_like_journal(std::string_view path) {
  return std::ranges::any_of(std::array{"-journal"sv, "-wal"sv, "-shm"sv}, [&](auto suffix) {
    return path.ends_with(suffix) &&
           first_bytes_of(path.substr(0, path.size() - suffix.size())) == database_mark;
  });
}

}  // namespace

OutputFile::OutputFile(std::string path, std::vector<std::string> inputs)
    : path_(std::move(path)), target_(end_of_links(path_).string()), inputs_(std::move(inputs)) {
  require_replaceable();
  std::error_code missing;
  const fs::file_status status = fs::symlink_status(target_, missing);
  if (!path_.empty() && (!fs::exists(status) || fs::is_regular_file(status))) {
    draft_ = std::make_unique<DraftFile>(folder_of(target_), path_);
    return;
  }
  stream_ = open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  if (stream_ < 0) throw system_failure("write", path_);
}

OutputFile::~OutputFile() {
  if (stream_ >= 0) close(stream_);
}

void OutputFile::write(std::string_view bytes) {
  draft_ ? draft_->write(bytes) : write_all(stream_, bytes, path_);
}

void OutputFile::commit() {
  if (!draft_) {
    if (close(std::exchange(stream_, -1)) != 0) throw system_failure("write", path_);
    return;
  }
  draft_->imitate(target_);
  draft_->sync();
  // The work may have been long enough for something else to appear there.
  require_replaceable();
  draft_->replace(target_);
  sync_folder(folder_of(target_));
}

void OutputFile::require_replaceable() const {
  const auto refusal = [&](const std::string& what) {
    return Error(Failure::usage, codes::usage, "the output would overwrite " + what, {path_});
  };
  const std::string journal = "the journal of an SQLite database";
  if (is_named_like_journal(path_) || is_named_like_journal(target_)) throw refusal(journal);
  std::error_code missing;
  const fs::file_status status = fs::status(path_, missing);
  if (!fs::is_regular_file(status)) return;

  const bool is_input = std::ranges::any_of(
      inputs_, [&](const std::string& input) { return fs::equivalent(path_, input, missing); });
  const std::optional<std::string> start = first_bytes_of(path_);
  if (start == database_mark) throw refusal(is_input ? "the repository" : "an SQLite database");
  if (start && starts_like_journal(*start)) throw refusal(journal);
  if (is_input) throw refusal("a file that is read to make it");

  // A rename asks only for the folder's permission, and root has every permission.
  if ((status.permissions() & fs::perms::owner_write) == fs::perms::none) {
    throw Error(Failure::machine, codes::io, "cannot write: the file is write-protected", {path_});
  }
  // What cannot be read may be a database.
  if (faccessat(AT_FDCWD, path_.c_str(), R_OK | W_OK, AT_EACCESS) != 0) {
    throw system_failure("write", path_);
  }
}

NewFile::NewFile(std::string path, const std::string& like)
    : path_(std::move(path)), draft_(std::make_unique<DraftFile>(folder_of(path_), path_)) {
  draft_->imitate(like);
}

NewFile::~NewFile() = default;

void NewFile::write(std::string_view bytes) {
  draft_->write(bytes);
}

bool NewFile::commit() {
  draft_->sync();
  if (!draft_->create(path_)) return false;
  sync_folder(folder_of(path_));
  return true;
}

}  // namespace stepdb
