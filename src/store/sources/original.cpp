#include "store/sources/original.hpp"

#include "base/digest.hpp"
#include "base/io/compression.hpp"
#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {

std::string hash_of(const Input& input) {
  std::vector<char> buffer(std::size_t{1} << 16);
  const auto stream = input.original();
  Digest digest;
  while (const std::size_t count = stream->read(buffer)) digest.add({buffer.data(), count});
  return digest.finish();
}

OriginalWriter::OriginalWriter(const Input& input)
    : stream_(input.original()), buffer_(std::min<std::uint64_t>(piece_size, input.size())) {}

bool OriginalWriter::compress_piece() {
  const std::string_view piece = fill_from(*stream_, buffer_);
  if (!piece.empty()) frames_.push_back(compress(piece));
  return !piece.empty();
}

void OriginalWriter::store(Connection& repository, const StoredModel& model) {
  while (compress_piece()) continue;
  SQLite::Statement insert(repository.database(), "INSERT INTO step_original VALUES (?, ?, ?)");
  for (std::size_t piece = 0; piece < frames_.size(); ++piece) {
    reset_with(insert, model.id, piece, Blob{frames_[piece]}).exec();
  }
}

void read_original(Connection& repository, const StoredModel& model, const ByteSink& sink) {
  SQLite::Statement rows =
      prepare(repository.database(),
              "SELECT zstd FROM step_original WHERE model = ? ORDER BY piece", model.id);
  Digest digest;
  while (rows.executeStep()) {
    const std::string piece = decompress(rows.getColumn(0).getString(), piece_size);
    digest.add(piece);
    sink(piece);
  }
  if (digest.finish() != model.sha256) {
    throw damage("the original of " + model.label() + " does not have its recorded SHA-256");
  }
}

Input original_of(Connection& repository, const StoredModel& model) {
  return Input::from_producer(
      model.source_name, [&](const ByteSink& sink) { read_original(repository, model, sink); });
}

}  // namespace stepdb::store
