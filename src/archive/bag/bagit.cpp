#include "archive/bag/bagit.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <utility>

#include "base/digest.hpp"
#include "base/io/output_file.hpp"
#include "base/text.hpp"

namespace stepdb::archive {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view bag_declaration =
    "BagIt-Version: 1.0\nTag-File-Character-Encoding: UTF-8\n";

Error folder_failure(const std::string& action, const std::string& path, std::error_code error) {
  return {Failure::machine, "io", fmt::format("cannot {}: {}", action, error.message()), {path}};
}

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
  std::vector<char> buffer(std::size_t{1} << 16);
  const Input input = Input::from_file(path);
  const auto stream = input.original();
  Digest digest(algorithm);
  while (const std::size_t count = stream->read(buffer)) digest.add({buffer.data(), count});
  return digest.finish();
}

}  // namespace

std::string portable_name(std::string_view name) {
  constexpr std::size_t longest = 200;
  constexpr std::string_view unfit = "/\\%:*?\"<>|\x7F";
  std::string portable(name.substr(name.size() - std::min(name.size(), longest)));
  if (!is_utf8(portable)) {
    std::erase_if(portable, [](char c) { return static_cast<unsigned char>(c) > 127; });
  }
  std::replace_if(
      portable.begin(), portable.end(),
      [&](char c) { return static_cast<unsigned char>(c) < ' ' || unfit.find(c) != unfit.npos; },
      '_');
  if (portable.empty() || portable.back() == '.' || portable.back() == ' ') portable += '_';
  return portable;
}

std::vector<std::string_view> lines_of(std::string_view text) {
  std::vector<std::string_view> lines;
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    if (end != 0) lines.push_back(text.substr(0, end));
    text.remove_prefix(std::min(end + 1, text.size()));
  }
  return lines;
}

BagWriter::BagWriter(std::string folder) : folder_(std::move(folder)) {
  std::error_code error;
  if (fs::exists(folder_, error) &&
      !(fs::is_directory(folder_, error) && fs::is_empty(folder_, error))) {
    throw Error(Failure::usage, "folder-in-use", "a bag needs a new or empty folder", {folder_});
  }
  has_made_folder_ = fs::create_directories(folder_, error);
  if (error) throw folder_failure("make the folder", folder_, error);
}

BagWriter::~BagWriter() {
  if (is_finished_) return;
  std::error_code ignored;
  for (const std::string& name : top_level_) fs::remove_all(fs::path(folder_) / name, ignored);
  if (has_made_folder_) fs::remove(folder_, ignored);
}

void BagWriter::add(const std::string& path, const std::function<void(const ByteSink&)>& produce) {
  const fs::path full_path = fs::path(folder_) / path;
  top_level_.insert(path.substr(0, path.find('/')));
  std::error_code error;
  fs::create_directories(full_path.parent_path(), error);
  if (error) throw folder_failure("make the folder", full_path.parent_path().string(), error);
  OutputFile file(full_path.string());
  Digest digest(Digest::Algorithm::sha512);
  produce([&](std::string_view bytes) {
    file.write(bytes);
    digest.add(bytes);
    octets_ += bytes.size();
  });
  file.commit();
  manifest_ += fmt::format("{}  {}\n", digest.finish(), path);
  ++streams_;
}

void BagWriter::add(const std::string& path, std::string_view bytes) {
  add(path, [&](const ByteSink& sink) { sink(bytes); });
}

void BagWriter::finish(const std::string& info) {
  const std::string payload_manifest = std::exchange(manifest_, "");
  add("bag-info.txt", fmt::format("{}Payload-Oxum: {}.{}\n", info, octets_, streams_));
  add("manifest-sha512.txt", payload_manifest);
  add("bagit.txt", bag_declaration);
  add("tagmanifest-sha512.txt", std::exchange(manifest_, ""));
  is_finished_ = true;
}

CheckedBag::CheckedBag(std::string folder) : folder_(std::move(folder)) {
  std::error_code error;
  if (!fs::exists(fs::status(folder_, error))) throw folder_failure("read the bag", folder_, error);
  if (lines_of(read_file(full_path("bagit.txt"))) != lines_of(bag_declaration)) {
    throw fault("bagit.txt does not declare BagIt 1.0 in UTF-8");
  }
  payload_ = check_manifest("manifest-sha512.txt");
  // Other tools may have added manifests, or made the bag anew without one for its tag files.
  for (const char* name :
       {"tagmanifest-sha512.txt", "manifest-sha256.txt", "tagmanifest-sha256.txt"}) {
    if (fs::exists(fs::symlink_status(fs::path(folder_) / name, error))) check_manifest(name);
  }
  check_completeness();
}

Input CheckedBag::open(const std::string& path) const {
  if (!has(path)) throw fault(fmt::format("its manifest does not list '{}'", path));
  return Input::from_file(full_path(path));
}

std::string CheckedBag::text(const std::string& path) const {
  return read_file(open(path).name());
}

Error CheckedBag::fault(const std::string& message) const {
  return {Failure::refused, "bad-bag", "the bag is refused: " + message, {folder_}};
}

std::string CheckedBag::full_path(const std::string& path) const {
  // With the folder in front, no name stands for standard input.
  fs::path full = folder_;
  std::error_code ignored;
  for (const std::string_view name : split(path, '/')) {
    if (name == ".") continue;
    full /= name;
    if (name.empty() || name == ".." || name.find('\0') != name.npos || path.starts_with('~')) {
      throw fault(fmt::format("the path '{}' leaves its folder", path));
    }
    if (fs::is_symlink(full, ignored)) {
      throw fault(fmt::format("'{}' is reached by a link, which could leave its folder", path));
    }
  }
  if (!fs::is_regular_file(full, ignored)) throw fault(fmt::format("it lacks the file '{}'", path));
  return full.string();
}

CheckedBag::Manifest CheckedBag::check_manifest(const std::string& name) const {
  const auto algorithm =
      name.ends_with("sha512.txt") ? Digest::Algorithm::sha512 : Digest::Algorithm::sha256;
  const std::string text = read_file(full_path(name));
  Manifest manifest;
  for (const std::string_view line : lines_of(text)) {
    const std::size_t gap = line.find_first_of(" \t");
    const std::size_t start = line.find_first_not_of(" \t", gap);
    if (start == line.npos) throw fault(name + " has a line that is not a hash and a path");
    std::string path = percent_decoded(line.substr(start));
    if (path.starts_with("./")) path.erase(0, 2);
    const std::string hash = hash_of_file(full_path(path), algorithm);
    if (!equal_ignoring_case(hash, line.substr(0, gap))) {
      throw fault(fmt::format("'{}' does not have the hash that {} lists", path, name));
    }
    if (name.starts_with("manifest") != path.starts_with("data/") ||
        !manifest.emplace(path, hash).second) {
      throw fault(fmt::format("'{}' is out of place in {}", path, name));
    }
  }
  return manifest;
}

void CheckedBag::check_completeness() const {
  const fs::path data = fs::path(folder_) / "data";
  if (payload_.empty()) throw fault("it has no payload");
  std::uint64_t octets = 0;
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(data)) {
    if (!entry.is_symlink() && entry.is_directory()) continue;
    const std::string path = "data/" + entry.path().lexically_relative(data).generic_string();
    octets += open(path).size();
  }
  std::error_code ignored;
  if (!fs::exists(fs::symlink_status(fs::path(folder_) / "bag-info.txt", ignored))) return;
  constexpr std::string_view label = "Payload-Oxum:";
  const std::string info = read_file(full_path("bag-info.txt"));
  for (const std::string_view line : lines_of(info)) {
    if (line.starts_with(label) &&
        trim(line.substr(label.size())) != fmt::format("{}.{}", octets, payload_.size())) {
      throw fault("its payload does not have the size that bag-info.txt gives");
    }
  }
}

}  // namespace stepdb::archive
