#include "archive/bag/checked_bag.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "archive/bag/file_names.hpp"
#include "base/digest.hpp"
#include "base/io/encoding.hpp"
#include "base/text.hpp"

namespace stepdb::archive {
namespace {

namespace fs = std::filesystem;
using NumberPair = std::pair<std::uint64_t, std::uint64_t>;

/// A manifest writes only line ends and the percent sign itself in this way.
std::string percent_decoded(std::string_view path) {
  std::string decoded;
  while (!path.empty()) {
    const std::string escape = to_upper(path.substr(0, 3));
    const bool is_escape = escape == "%0A" || escape == "%0D" || escape == "%25";
    decoded += !is_escape ? path[0] : escape == "%0A" ? '\n' : escape == "%0D" ? '\r' : '%';
    path.remove_prefix(is_escape ? 3 : 1);
  }
  return decoded;
}

std::string hash_of_file(const std::string& path, Digest::Algorithm algorithm) {
  Digest digest(algorithm);
  pour_into([&](std::string_view bytes) { digest.add(bytes); }, *Input::from_file(path).original());
  return digest.finish();
}

/// Takes the first word off `line`, with the blanks around it.
std::string_view take_word(std::string_view& line) {
  line = trim(line);
  const std::string_view word = line.substr(0, line.find_first_of(" \t"));
  line = trim(line.substr(word.size()));
  return word;
}

/// The values of the lines "label: value". An indented line only continues the one before.
std::vector<std::string> tag_values(std::string_view text, std::string_view label) {
  std::vector<std::string> values;
  bool is_in_value = false;
  for (const std::string_view line : lines_of(text)) {
    if (line.front() == ' ' || line.front() == '\t') {
      if (is_in_value) values.back() += trim(line);
      continue;
    }
    const std::size_t colon = line.find(':');
    is_in_value = colon != line.npos && equal_ignoring_case(trim(line.substr(0, colon)), label);
    if (is_in_value) values.emplace_back(trim(line.substr(colon + 1)));
  }
  return values;
}

/// "12.3", as a version and a payload's size are written.
std::optional<NumberPair> number_pair(std::string_view text) {
  const std::vector<std::string_view> parts = split(text, '.');
  if (parts.size() != 2) return std::nullopt;
  const auto first = parse_unsigned(parts[0]);
  const auto second = parse_unsigned(parts[1]);
  if (!first || !second) return std::nullopt;
  return NumberPair(*first, *second);
}

bool is_manifest(std::string_view path, std::string_view kind) {
  return path.starts_with(kind) && path.ends_with(".txt") && path.find('/') == path.npos;
}

}  // namespace

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (end != 0) lines.push_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

CheckedBag::CheckedBag(std::string folder) : folder_(std::move(folder)) {
  std::error_code error;
  if (!fs::exists(fs::status(folder_, error))) {
    throw Error(Failure::machine, codes::io, "cannot read the bag: " + error.message(), {folder_});
  }
  // Asked first, so that a folder that is no bag at all is not searched.
  if (!fs::exists(fs::symlink_status(full_path("bagit.txt"), error))) {
    throw fault("it lacks the file 'bagit.txt'");
  }
  list_files();
  read_declaration();

  std::map<std::string, Files> payload_manifests;
  for (const std::string& name : files_) {
    if (is_manifest(name, "manifest-")) payload_manifests[name] = check_manifest(name);
    if (is_manifest(name, "tagmanifest-")) check_manifest(name);
  }
  if (payload_manifests.empty()) throw fault("it has no manifest, such as manifest-sha512.txt");
  for (const auto& [name, listed] : payload_manifests)
    payload_.insert(listed.begin(), listed.end());
  for (const std::string& path : files_) {
    if (!path.starts_with("data/")) continue;
    for (const auto& [name, listed] : payload_manifests) {
      // Before version 1.0, one manifest was enough for each file.
      if ((version_.first == 0 ? payload_ : listed).contains(path)) continue;
      throw fault(fmt::format("{} does not list '{}'", name, path));
    }
  }
  if (payload_.empty()) throw fault("it has no payload");
  check_fetch_list();
  check_payload_size();
}

bool CheckedBag::has(const std::string& path) const {
  const std::optional<std::string> found = find(path);
  return found && payload_.contains(*found);
}

Input CheckedBag::open(const std::string& path) const {
  if (!has(path)) throw fault(fmt::format("its manifest does not list '{}'", path));
  return Input::from_file(full_path(require(path)));
}

std::string CheckedBag::text(const std::string& path) const {
  return read_file(open(path).name());
}

Error CheckedBag::fault(const std::string& message) const {
  return {Failure::refused, codes::bad_bag, "the bag is refused: " + message, {folder_}};
}

void CheckedBag::list_files() {
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder_, error);
       !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
    const fs::file_status status = entry->symlink_status();
    if (fs::is_directory(status)) continue;
    const std::string path = entry->path().lexically_relative(folder_).generic_string();
    if (fs::is_symlink(status)) links_.insert(path);
    files_.insert(path);
    by_composed_name_.emplace(composed_name(path), path);
  }
  if (error)
    throw Error(Failure::machine, codes::io, "cannot read the bag: " + error.message(), {folder_});
}

void CheckedBag::read_declaration() {
  const std::string text = read_file(full_path(require("bagit.txt")));
  if (text.starts_with(utf8_byte_order_mark) || !wide_encoding_of(text).empty()) {
    throw fault("bagit.txt must be saved as UTF-8 without a byte-order mark");
  }
  const auto declared = [&](std::string_view label) {
    const std::vector<std::string> values = tag_values(text, label);
    if (values.size() != 1) throw fault(fmt::format("bagit.txt needs one line '{}'", label));
    return values.front();
  };
  const std::string version = declared("BagIt-Version");
  version_ = number_pair(version).value_or(NumberPair());
  if (version_ < NumberPair(0, 93) || version_.first > 1) {
    throw fault(fmt::format("it is of BagIt '{}', and only 0.93 to 1.x are known", version));
  }
  const std::string encoding = declared("Tag-File-Character-Encoding");
  tag_encoding_ = encoding;
  // Python writes such names as "utf_8" and "latin-1".
  if (!Transcoder::knows(tag_encoding_)) {
    std::erase_if(tag_encoding_, [](char c) { return c == '-' || c == '_'; });
  }
  if (!Transcoder::knows(tag_encoding_)) {
    throw fault(fmt::format("bagit.txt names the unknown encoding '{}'", encoding));
  }
}

CheckedBag::Files CheckedBag::check_manifest(const std::string& name) const {
  const std::string method = fs::path(name.substr(name.find('-') + 1)).stem().string();
  const std::optional<Digest::Algorithm> algorithm = Digest::algorithm_named(method);
  if (!algorithm) {
    throw fault(fmt::format("{} cannot be checked, since the hash '{}' is unknown", name, method));
  }
  const std::string text = tag_text(name);
  Files listed;
  for (std::string_view line : lines_of(text)) {
    const std::string_view hash = take_word(line);
    if (hash.empty() || hash.starts_with('#')) continue;
    if (line.empty()) throw fault(name + " has a line that is not a hash and a path");
    // md5sum and its kin put this mark before a file that they read as binary.
    if (line.starts_with('*')) line.remove_prefix(1);
    const std::string path = require_listed(line);
    if (!equal_ignoring_case(hash_of_file(full_path(path), *algorithm), hash)) {
      throw fault(fmt::format("'{}' does not have the hash that {} lists", path, name));
    }
    if (name.starts_with("manifest") != path.starts_with("data/")) {
      throw fault(fmt::format("'{}' is out of place in {}", path, name));
    }
    if (!listed.insert(path).second && version_.first != 0) {
      throw fault(fmt::format("{} lists '{}' twice", name, path));
    }
  }
  return listed;
}

/// Nothing is ever fetched, so all that the list names must have been fetched already.
void CheckedBag::check_fetch_list() const {
  if (!files_.contains("fetch.txt")) return;
  const std::string text = tag_text("fetch.txt");
  for (std::string_view line : lines_of(text)) {
    if (take_word(line).empty()) continue;
    take_word(line);
    if (line.empty() || !payload_.contains(require_listed(line))) {
      throw fault("fetch.txt has a line that is not an address, a size and a file of the payload");
    }
  }
}

void CheckedBag::check_payload_size() const {
  const std::string name = version_ < NumberPair(0, 96) ? "package-info.txt" : "bag-info.txt";
  if (!files_.contains(name)) return;
  NumberPair size(0, payload_.size());
  for (const std::string& path : payload_) size.first += open(path).size();
  for (const std::string& given : tag_values(tag_text(name), "Payload-Oxum")) {
    if (number_pair(given) == size) continue;
    throw fault(fmt::format("its payload does not have the size that {} gives", name));
  }
}

/// Only what was seen inside the folder can be found, so no spelling of a path leads out of it.
std::optional<std::string> CheckedBag::find(std::string_view path) const {
  const std::string plain = fs::path(path).lexically_normal().generic_string();
  if (files_.contains(plain)) return plain;
  // macOS stores an accented letter as two characters, where other systems keep one.
  const auto found = by_composed_name_.find(composed_name(plain));
  if (found == by_composed_name_.end()) return std::nullopt;
  return found->second;
}

std::string CheckedBag::require(std::string_view path) const {
  const std::vector<std::string_view> names = split(path, '/');
  if (path.starts_with('/') || path.starts_with('~') || std::ranges::count(names, "..") != 0) {
    throw fault(fmt::format("the path '{}' leaves its folder", path));
  }
  const std::optional<std::string> found = find(path);
  for (fs::path part = found.value_or(std::string(path)); !part.empty();
       part = part.parent_path()) {
    if (!links_.contains(part.generic_string())) continue;
    throw fault(fmt::format("'{}' is reached by a link, which could leave its folder", path));
  }
  if (std::error_code ignored; !found || !fs::is_regular_file(full_path(*found), ignored)) {
    throw fault(fmt::format("it lacks the file '{}'", path));
  }
  return *found;
}

/// Many tools write a percent sign as it is, so a path may only look as if it had escapes.
std::string CheckedBag::require_listed(std::string_view spelling) const {
  const std::string decoded = percent_decoded(spelling);
  return require(!find(decoded) && find(spelling) ? spelling : decoded);
}

std::string CheckedBag::full_path(const std::string& path) const {
  // With the folder in front, no name stands for standard input.
  return (fs::path(folder_) / path).string();
}

std::string CheckedBag::tag_text(const std::string& name) const {
  return decode_text(read_file(full_path(require(name))), tag_encoding_);
}

}  // namespace stepdb::archive
