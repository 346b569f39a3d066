#pragma once

#include <memory>
#include <string>
#include <vector>

#include "base/io/input.hpp"
#include "stepdb/archive.hpp"
#include "store/connection.hpp"

// A model's original bytes, and those of attachments, kept as zstd frames of a few megabytes each.

namespace stepdb::store {

/// The most that one frame holds.
constexpr std::size_t piece_size = std::size_t{4} << 20;

/// The SHA-256 of the bytes as they were given.
std::string hash_of(const Input& input);

/// Compresses a file a piece at a time, so that an import can do it in its idle moments.
class OriginalWriter {
 public:
  explicit OriginalWriter(const Input& input);

  /// False once there is nothing left to compress.
  bool compress_piece();

  /// Compresses what is left, and stores it all in the caller's transaction.
  void store(Connection& repository, const StoredModel& model);
  /// The same for a file that a seal covers, in the place of any other pieces under that hash.
  void store_attachment(Connection& repository, const std::string& sha256);

 private:
  template <typename Key>
  void store_as(Connection& repository, const std::string& table, const Key& key);

  std::unique_ptr<ByteStream> stream_;
  std::vector<char> buffer_;
  std::vector<std::string> frames_;
};

/// Gives the stored bytes to `sink`, and then throws if they do not have the model's SHA-256.
void read_original(Connection& repository, const StoredModel& model, const ByteSink& sink);

/// The same for a file that a seal covers.
void read_attachment(Connection& repository, const Attachment& attachment, const ByteSink& sink);

/// A model's bytes, checked, in a temporary file.
Input original_of(Connection& repository, const StoredModel& model);

}  // namespace stepdb::store
