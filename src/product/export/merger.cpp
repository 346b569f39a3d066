#include "product/export/merger.hpp"

#include <fmt/format.h>

#include <array>

#include "base/text.hpp"
#include "part21/links.hpp"
#include "part21/writer.hpp"

namespace stepdb::product {
namespace {

using mapping::Index;
using part21::Value;
using part21::ValueKind;

class Merger {
 public:
  explicit Merger(const std::deque<Piece>& pieces)
      : pieces_(pieces), numbers_(pieces.size()), numbers_elsewhere_(pieces.size()) {
    for (std::size_t piece = 0; piece < pieces.size(); ++piece) number_instances(piece);
    for (std::size_t piece = 0; piece < pieces.size(); ++piece) number_the_rest(piece);
  }

  void write(part21::Envelope envelope, const ByteSink& sink) {
    envelope.references = references_.empty() ? "" : "REFERENCE;\n" + references_ + "ENDSEC;\n";
    if (pieces_.size() > 1) envelope.sections.resize(1);
    part21::Writer writer(std::move(envelope), sink);
    for (std::size_t piece = 0; piece < pieces_.size(); ++piece) {
      for (Index index = 0; index < numbers_[piece].size(); ++index) {
        if (pieces_[piece].excerpt.has[index]) write_instance(writer, {piece, index});
      }
      for (const auto& [own, other] : pieces_[piece].ties) write_tie(writer, {piece, own}, other);
    }
    writer.finish();
  }

 private:
  std::uint64_t new_number(std::uint64_t old) { return pieces_.size() == 1 ? old : ++last_number_; }

  void number_instances(std::size_t piece) {
    const Piece& source = pieces_[piece];
    for (Index index = 0; index < source.excerpt.has.size(); ++index) {
      numbers_[piece].push_back(
          source.excerpt.has[index] ? new_number(source.population.instances[index].number) : 0);
    }
  }

  /// Numbers what is referred to and not in the file, and keeps its entry if it has one.
  void number_the_rest(std::size_t piece) {
    const Piece& source = pieces_[piece];
    std::map<std::uint64_t, std::uint64_t>& numbers = numbers_elsewhere_[piece];
    for (Index index = 0; index < source.excerpt.has.size(); ++index) {
      if (!source.excerpt.has[index]) continue;
      for (const Value& value : source.population.instances[index].values()) {
        part21::for_each_reference(value, [&](const Value& reference) {
          const std::uint64_t old = reference.number();
          if (!reference.is_resolved() && !source.replacements.contains(old) &&
              !numbers.contains(old))
            numbers[old] = new_number(old);
        });
      }
    }
    for (const auto& entry : part21::references_in(source.population.envelope)) {
      if (numbers.contains(entry.number))
        references_ += fmt::format("#{}=<{}>;\n", numbers[entry.number], entry.address);
    }
    // Entries that stand for values have numbers of their own kind.
    for (const std::string_view line : split(source.population.envelope.references, '\n')) {
      if (line.starts_with('@')) references_.append(line).append("\n");
    }
  }

  Value reference_to(const PieceInstance& instance) const {
    return Value::of_reference(numbers_[instance.piece][instance.index], 0);
  }

  Value renumbered(const Value& value, std::size_t piece, bool is_collection) {
    const Piece& source = pieces_[piece];
    if (value.is(ValueKind::typed))
      return Value::of_typed(value.type_name(), renumbered(value.inner(), piece, is_collection),
                             arena_);
    if (value.is(ValueKind::list)) {
      std::vector<Value> items;
      for (const Value& item : value.items()) {
        if (!is_collection || !item.is_resolved() || source.excerpt.has[item.target()])
          items.push_back(renumbered(item, piece, is_collection));
      }
      return Value::of_list(arena_.copy(std::span<const Value>(items)));
    }
    if (!value.is(ValueKind::reference)) return value;
    if (const auto other = source.replacements.find(value.number());
        other != source.replacements.end())
      return reference_to(other->second);
    return value.is_resolved() ? reference_to({piece, value.target()})
                               : Value::of_reference(numbers_elsewhere_[piece][value.number()], 0);
  }

  void write_instance(part21::Writer& writer, const PieceInstance& instance) {
    const Piece& source = pieces_[instance.piece];
    const auto collection = source.excerpt.collections.find(instance.index);
    part21::Record record = source.population.instances[instance.index].record();
    arena_.clear();
    std::vector<Value> values;
    for (const Value& value : record.values) {
      const bool is_collection =
          collection != source.excerpt.collections.end() && collection->second == values.size();
      values.push_back(renumbered(value, instance.piece, is_collection));
    }
    add_items(values, instance);
    record.number = numbers_[instance.piece][instance.index];
    record.values = values;
    writer.write(record);
  }

  void add_items(std::vector<Value>& values, const PieceInstance& representation) {
    const Piece& source = pieces_[representation.piece];
    const auto added = source.added_items.find(representation.index);
    if (added == source.added_items.end()) return;
    const std::vector<mapping::Slot>& slots =
        source.population.instances[representation.index].type->slots;
    for (std::size_t i = 0; i < slots.size(); ++i) {
      if (slots[i].attribute_name != "items" || !values[i].is(ValueKind::list)) continue;
      std::vector<Value> items(values[i].items().begin(), values[i].items().end());
      for (const PieceInstance& item : added->second) items.push_back(reference_to(item));
      values[i] = Value::of_list(arena_.copy(std::span<const Value>(items)));
    }
  }

  void write_tie(part21::Writer& writer, const PieceInstance& own, const PieceInstance& other) {
    const Value no_text = Value::of_text(ValueKind::string, "");
    const std::array<Value, 4> values = {no_text, no_text, reference_to(own), reference_to(other)};
    const std::array<part21::Partial, 1> partials = {{{"SHAPE_REPRESENTATION_RELATIONSHIP", 4}}};
    writer.write({++last_number_, 0, false, partials, values});
  }

  const std::deque<Piece>& pieces_;
  std::vector<std::vector<std::uint64_t>> numbers_;  ///< By piece and instance.
  /// By piece, and by the old number of what it lacks.
  std::vector<std::map<std::uint64_t, std::uint64_t>> numbers_elsewhere_;
  std::uint64_t last_number_ = 0;
  std::string references_;
  Arena arena_;
};

}  // namespace

void write_pieces(const std::deque<Piece>& pieces, part21::Envelope envelope,
                  const ByteSink& sink) {
  Merger(pieces).write(std::move(envelope), sink);
}

}  // namespace stepdb::product
