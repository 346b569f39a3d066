#include "store/sources/original.hpp"

#include "base/digest.hpp"
#include "base/io/compression.hpp"
#include "store/errors.hpp"
#include "store/sql.hpp"

namespace stepdb::store {
namespace {

void read_pieces(SQLite::Statement frames, const std::string& sha256, const std::string& title,
                 const ByteSink& sink) {
  Digest digest;
  while (frames.executeStep()) {
    const std::string piece = decompress(frames.getColumn(0).getString(), piece_size);
    digest.add(piece);
    sink(piece);
  }
  if (digest.finish() != sha256) throw damage(title + " does not have its recorded SHA-256");
}

}  // namespace

std::string hash_of(const Input& input) {
  Digest digest;
  pour_into([&](std::string_view bytes) { digest.add(bytes); }, *input.original());
  return digest.finish();
}

OriginalWriter::OriginalWriter(const Input& input)
    : stream_(input.original()), buffer_(std::min<std::uint64_t>(piece_size, input.size())) {}

bool OriginalWriter::compress_piece() {
  const std::string_view piece = fill_from(*stream_, buffer_);
  if (!piece.empty()) frames_.push_back(compress(piece));
  return !piece.empty();
}

template <typename Key>
void OriginalWriter::store_as(Connection& repository, const std::string& table, const Key& key) {
  while (compress_piece()) continue;
  SQLite::Statement insert(repository.database(), "INSERT INTO " + table + " VALUES (?, ?, ?)");
  for (std::size_t piece = 0; piece < frames_.size(); ++piece) {
    reset_with(insert, key, piece, Blob{frames_[piece]}).exec();
  }
}

void OriginalWriter::store(Connection& repository, const StoredModel& model) {
  store_as(repository, "step_original", model.id);
}

void OriginalWriter::store_attachment(Connection& repository, const std::string& sha256) {
  prepare(repository.database(), "DELETE FROM step_attachment_piece WHERE sha256 = ?", sha256)
      .exec();
  store_as(repository, "step_attachment_piece", sha256);
}

void read_original(Connection& repository, const StoredModel& model, const ByteSink& sink) {
  read_pieces(prepare(repository.database(),
                      "SELECT zstd FROM step_original WHERE model = ? ORDER BY piece", model.id),
              model.sha256, "the original of " + model.label(), sink);
}

void read_attachment(Connection& repository, const Attachment& attachment, const ByteSink& sink) {
  read_pieces(prepare(repository.database(),
                      "SELECT zstd FROM step_attachment_piece WHERE sha256 = ? ORDER BY piece",
                      attachment.sha256),
              attachment.sha256, attachment.name, sink);
}

Input original_of(Connection& repository, const StoredModel& model) {
  return Input::from_producer(
      model.source_name, [&](const ByteSink& sink) { read_original(repository, model, sink); });
}

}  // namespace stepdb::store
