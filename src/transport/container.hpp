#pragma once

#include <memory>

#include "base/io/input.hpp"

namespace stepdb {

/// The contents of a gzip file, or the model in a zip file; any other file as it is. Damage is
/// refused, and so are contents of more than 1 GiB that are over 100 times the container's size.
/// Encryption, or a method of compression that libarchive lacks, is refused by its name.
std::unique_ptr<ByteStream> unpacked(const Input& input);

}  // namespace stepdb
