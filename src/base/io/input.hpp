#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "stepdb/base/diagnostic.hpp"
#include "stepdb/monitor.hpp"

namespace stepdb {

/// Bytes that are read once, from first to last.
class ByteStream {
 public:
  virtual ~ByteStream() = default;

  /// Fills the start of `buffer` and returns how many bytes that took: 0 only at the end.
  virtual std::size_t read(std::span<char> buffer) = 0;
};

/// A user's file, which can be read many times and by several threads at once. Copies are cheap.
///
/// Every pass gives the same bytes, or throws changed_meanwhile(). A file's size and time do not
/// prove that, so each block is held against a fingerprint from its first reading.
class Input {
 public:
  /// Opens a file. "-" is standard input, which like any pipe is first copied to a temporary file.
  static Input from_file(const std::string& path);
  static Input from_memory(std::string name, std::string bytes);
  /// Keeps, in a temporary file, whatever `produce` writes to the sink that it is given.
  static Input from_producer(std::string name, const std::function<void(const ByteSink&)>& produce);

  /// What messages call this file.
  const std::string& name() const;
  /// The number of bytes in original().
  std::uint64_t size() const;

  /// Fills `buffer` from any place in original(), and returns how many bytes that took: fewer than
  /// its size only at the end.
  std::size_t read_at(std::uint64_t offset, std::span<char> buffer) const;

  /// The bytes exactly as they were given.
  std::unique_ptr<ByteStream> original() const;
  /// Throws if the file was written to since it was opened.
  void require_unchanged() const;

 private:
  struct Storage;
  explicit Input(std::shared_ptr<const Storage> storage);
  std::shared_ptr<const Storage> storage_;
};

/// The error for a file that is not as it was when it was first read.
Error changed_meanwhile(const std::string& name);

/// Reads until `buffer` is full or the stream ends, and returns what it then holds.
std::string_view fill_from(ByteStream& stream, std::span<char> buffer);

/// Gives all that is left of a stream to `sink`.
void pour_into(const ByteSink& sink, ByteStream& stream);

/// The next `count` bytes of a stream; fewer only at its end.
std::string read_start(ByteStream& stream, std::size_t count);

/// The whole of a small file.
std::string read_file(const std::string& path);

}  // namespace stepdb
