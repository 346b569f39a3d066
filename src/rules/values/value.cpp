#include "rules/values/value.hpp"

#include <array>

#include "rules/runtime/meter.hpp"

namespace stepdb::rules {
namespace {

/// A free cell keeps this much room for its next use.
constexpr std::size_t kept_items = 16;
constexpr std::size_t kept_characters = 128;

}  // namespace

void Cell::append_text(std::string_view more) {
  heap->account(*this, text.size() + more.size());
  text += more;
}

void Cell::reserve(std::size_t count) {
  if (count <= items.capacity()) return;
  heap->account(*this, std::min(count, heap->max_bytes_) * sizeof(Value));
  items.reserve(count);
}

void Cell::note_nested(const Cell& inner) {
  if (inner.nesting >= Heap::max_nesting) {
    fail("it builds a value that is nested more than " + std::to_string(Heap::max_nesting) +
         " deep");
  }
  nesting = std::max<std::uint16_t>(nesting, inner.nesting + 1);
  has_identity = has_identity || inner.has_identity;
}

Value Heap::make(Kind kind) {
  if (free_.empty()) {
    cells_.push_back(std::make_unique<Cell>());
    free_.reserve(cells_.capacity());  // So that recycle() cannot fail.
    cells_.back()->heap = this;
    free_.push_back(cells_.back().get());
  }
  Cell& cell = *free_.back();
  free_.pop_back();
  cell.references = 1;
  cell.nesting = 0;
  cell.first_index = 1;
  cell.has_identity = kind == Kind::constructed;
  cell.is_kept = false;
  Value value({kind, Storage::cell}, {.cell = &cell});
  account(cell, 0);
  return value;
}

Value Heap::make_text(Kind kind, std::string_view text) {
  Value value = make(kind);
  value.cell().append_text(text);
  return value;
}

Cell& Heap::unshare(Value& value) {
  const Cell& shared = value.cell();
  if (shared.references == 1) return value.cell();
  Value copy = make(value.kind());
  copy.set_shape(value.shape());
  Cell& cell = copy.cell();
  cell.append_text(shared.text);
  cell.reserve(shared.items.size());
  cell.items = shared.items;
  cell.nesting = shared.nesting;
  cell.has_identity = shared.has_identity;
  cell.first_index = shared.first_index;
  cell.layout = shared.layout;
  cell.identity = shared.identity;
  value = std::move(copy);
  return cell;
}

void Heap::recycle(Cell& cell) noexcept {
  cell.items.clear();
  if (cell.items.capacity() > kept_items) cell.items = std::vector<Value>();
  cell.text.clear();
  if (cell.text.capacity() > kept_characters) cell.text.shrink_to_fit();
  cell.index.reset();
  bytes_ -= std::exchange(cell.accounted_bytes, 0);
  free_.push_back(&cell);
}

void Heap::account(Cell& cell, std::size_t content_bytes) {
  const std::size_t bytes = sizeof(Cell) + std::max(content_bytes, kept_items * sizeof(Value));
  if (bytes_ - cell.accounted_bytes + bytes > max_bytes_) {
    throw EvaluationError(EvaluationError::Cause::memory,
                          "its values take more than " + std::to_string(max_bytes_ >> 20U) + " MB");
  }
  bytes_ += bytes - std::exchange(cell.accounted_bytes, bytes);
}

std::string kind_name(const Value& value) {
  static constexpr std::array names = {"?",
                                       "a logical",
                                       "an integer",
                                       "a real",
                                       "an enumeration item",
                                       "a string",
                                       "a binary",
                                       "an entity instance",
                                       "an entity instance",
                                       "an array",
                                       "a list",
                                       "a set",
                                       "a bag",
                                       "an aggregate"};
  return names.at(static_cast<std::size_t>(value.kind()));
}

}  // namespace stepdb::rules
