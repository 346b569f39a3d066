#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "express/syntax.hpp"
#include "part21/value.hpp"

// A value takes 16 bytes. Whatever the model or the schema holds is only viewed, so reading an
// attribute allocates nothing. What evaluation builds lives in a counted Cell, which is copied
// before a change if it is shared: values therefore never form a cycle, and `s := s + x` appends
// in place. Counts are not atomic, since a value never leaves its evaluator.

namespace stepdb::rules {

using express::Logical;
using part21::Index;

class Heap;
struct Cell;
struct Layout;

enum class Kind : std::uint8_t {
  indeterminate,
  logical,
  integer,
  real,
  enumeration,  ///< Its text may be in either letter case.
  string,
  binary,  ///< Its text has a '0' or '1' for each bit.
  instance,
  constructed,  ///< An entity instance that is not in the model.
  array,
  list,
  set,
  bag,
  initializer,  ///< `[a, b]`, which takes its kind from whatever receives it.
};

enum class Storage : std::uint8_t {
  plain,    ///< In the value itself, or text that outlives the evaluator.
  stored,   ///< A list of the model; the value's shape says how to read the elements.
  indexes,  ///< Instances, listed in a table that outlives the evaluator.
  cell,
};

/// The declared type that a value carries; see SchemaFacts. 0 is none.
using ShapeId = std::uint16_t;

class Value {
 public:
  Value() = default;
  Value(const Value& other) : head_(other.head_), data_(other.data_) { retain(); }
  Value(Value&& other) noexcept : head_(std::exchange(other.head_, {})), data_(other.data_) {}
  Value& operator=(Value other) noexcept {
    std::swap(head_, other.head_);
    std::swap(data_, other.data_);
    return *this;
  }
  ~Value() { release(); }

  static Value of_logical(Logical value) {
    return {{Kind::logical}, {.integer = static_cast<std::int64_t>(value)}};
  }
  static Value of_integer(std::int64_t value) { return {{Kind::integer}, {.integer = value}}; }
  static Value of_size(std::size_t value) { return of_integer(static_cast<std::int64_t>(value)); }
  static Value of_real(double value) { return {{Kind::real}, {.real = value}}; }
  static Value of_instance(Index index) { return {{Kind::instance}, {.integer = index}}; }
  static Value viewing(Kind kind, std::string_view text) {
    return {{kind, Storage::plain, 0, static_cast<std::uint32_t>(text.size())},
            {.text = text.data()}};
  }
  static Value viewing(Kind kind, std::span<const part21::Value> items, ShapeId shape) {
    return {{kind, Storage::stored, shape, static_cast<std::uint32_t>(items.size())},
            {.stored = items.data()}};
  }
  static Value viewing(Kind kind, std::span<const Index> instances) {
    return {{kind, Storage::indexes, 0, static_cast<std::uint32_t>(instances.size())},
            {.indexes = instances.data()}};
  }

  Kind kind() const { return head_.kind; }
  Storage storage() const { return head_.storage; }
  ShapeId shape() const { return head_.shape; }
  void set_kind(Kind kind) { head_.kind = kind; }
  void set_shape(ShapeId shape) { head_.shape = shape; }

  bool is(Kind kind) const { return head_.kind == kind; }
  bool exists() const { return !is(Kind::indeterminate); }
  bool is_number() const { return is(Kind::integer) || is(Kind::real); }
  bool is_text() const { return is(Kind::string) || is(Kind::binary); }
  bool is_entity() const { return is(Kind::instance) || is(Kind::constructed); }
  bool is_aggregate() const { return head_.kind >= Kind::array; }
  bool is_unordered() const { return is(Kind::set) || is(Kind::bag); }
  bool has_cell() const { return head_.storage == Storage::cell; }
  /// Whether it is, or may hold, a constructed instance.
  bool has_identity() const;

  Logical logical() const { return static_cast<Logical>(data_.integer); }
  std::int64_t integer() const { return data_.integer; }
  /// Of an integer too.
  double real() const { return is(Kind::real) ? data_.real : static_cast<double>(data_.integer); }
  Index instance() const { return static_cast<Index>(data_.integer); }
  std::string_view text() const;
  /// How many elements an aggregate has.
  std::size_t size() const;

  const part21::Value* stored() const { return data_.stored; }
  const Index* indexes() const { return data_.indexes; }
  Cell& cell() const { return *data_.cell; }

  /// Whether the two are one value in one place; stricter than any equality of EXPRESS.
  bool is_copy_of(const Value& other) const {
    return head_ == other.head_ && data_.integer == other.data_.integer;
  }
  std::uint64_t bits() const { return static_cast<std::uint64_t>(data_.integer); }

 private:
  friend class Heap;

  struct alignas(8) Head {
    Kind kind = Kind::indeterminate;
    Storage storage = Storage::plain;
    ShapeId shape = 0;
    std::uint32_t size = 0;

    bool operator==(const Head&) const = default;
  };

  union Data {
    std::int64_t integer;
    double real;
    const char* text;
    const part21::Value* stored;
    const Index* indexes;
    Cell* cell;
  };

  Value(Head head, Data data) : head_(head), data_(data) {}

  void retain() const;
  void release() const;

  Head head_;
  Data data_ = {};
};

/// Finds the elements of a long aggregate by their hashes. It follows appends lazily.
struct ElementIndex {
  std::vector<std::uint32_t> places;  ///< Open addressing: an element's place plus 1, or 0.
  std::size_t covered = 0;
  bool has_indeterminate = false;
};

/// The contents of a text, an aggregate or a constructed instance that evaluation has built.
struct Cell {
  Heap* heap = nullptr;
  std::uint32_t references = 0;
  std::uint16_t nesting = 0;
  bool has_identity = false;
  bool is_kept = false;  ///< The memo has held it, so it is likely to be seen again.
  std::size_t accounted_bytes = 0;

  std::vector<Value> items;  ///< The elements, or the values for a layout's slots.
  std::string text;
  std::int64_t first_index = 1;  ///< Of an array.
  const Layout* layout = nullptr;
  std::uint64_t identity = 0;  ///< Of a constructed instance.
  std::unique_ptr<ElementIndex> index;

  void append(Value item) {
    if (items.size() == items.capacity()) reserve(std::max<std::size_t>(4, items.size() * 2));
    note(item);
    items.push_back(std::move(item));
  }
  void append_text(std::string_view more);
  void reserve(std::size_t count);

  /// Must be told of each item that is put in by other means than append().
  void note(const Value& item) {
    if (item.has_cell()) note_nested(item.cell());
  }

 private:
  void note_nested(const Cell& inner);
};

/// Makes cells, uses them again, and bounds the memory that they take. It must outlive its values.
class Heap {
 public:
  /// Values nest no deeper than this, so code may recurse over them.
  static constexpr std::uint16_t max_nesting = 500;

  explicit Heap(std::size_t max_bytes) : max_bytes_(max_bytes) {}

  /// An empty text, aggregate or constructed instance.
  Value make(Kind kind);
  Value make_text(Kind kind, std::string_view text);
  /// The value's cell, after giving it one of its own if that was shared.
  Cell& unshare(Value& value);

  /// What tells the next constructed instance from all others.
  std::uint64_t next_identity = 0;

 private:
  friend class Value;
  friend struct Cell;

  void recycle(Cell& cell) noexcept;
  void account(Cell& cell, std::size_t content_bytes);

  std::vector<std::unique_ptr<Cell>> cells_;
  std::vector<Cell*> free_;
  std::size_t bytes_ = 0;
  std::size_t max_bytes_;
};

inline bool Value::has_identity() const {
  return has_cell() && data_.cell->has_identity;
}

inline std::string_view Value::text() const {
  return has_cell() ? std::string_view(data_.cell->text) : std::string_view(data_.text, head_.size);
}

inline std::size_t Value::size() const {
  return has_cell() ? data_.cell->items.size() : head_.size;
}

inline void Value::retain() const {
  if (has_cell()) ++data_.cell->references;
}

inline void Value::release() const {
  if (has_cell() && --data_.cell->references == 0) data_.cell->heap->recycle(*data_.cell);
}

inline Logical logical_of(bool value) {
  return value ? Logical::true_ : Logical::false_;
}

inline Logical negation(Logical value) {
  return static_cast<Logical>(2 - static_cast<int>(value));
}

/// For a message: "a string", "an entity instance".
std::string kind_name(const Value& value);

}  // namespace stepdb::rules
