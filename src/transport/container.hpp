#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/io/input.hpp"

namespace stepdb {

/// Whether it is a gzip or a zip file.
bool is_packed(const Input& input);

/// The contents of a gzip file, or the model in a zip file; any other file as it is. Damage is
/// refused, and so are contents of more than 1 GiB that are over 100 times the container's size.
/// Encryption, or a method of compression that libarchive lacks, is refused by its name.
std::unique_ptr<ByteStream> unpacked(const Input& input);

/// What a zip file with several models holds, by paths inside it.
struct ModelSet {
  std::vector<std::string> models;
  std::vector<std::string> other_files;
};

/// What ISO 10303-21 calls the root of an archive.
constexpr std::string_view archive_root = "ISO-10303.p21";
bool is_archive_root(std::string_view path);

/// Nothing for any other file.
std::optional<ModelSet> model_set_in(const Input& input);

/// Gives each of ModelSet::models in turn, named as if the zip file were a folder. The limit on
/// unpacking holds for all of them together.
void for_each_model_in(const Input& input, const std::function<void(const Input&)>& visit);

}  // namespace stepdb
