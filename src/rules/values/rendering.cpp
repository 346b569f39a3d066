#include "rules/values/rendering.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "mapping/layout.hpp"
#include "rules/runtime/entities.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

constexpr std::size_t max_rendered_bytes = std::size_t{1} << 28U;
constexpr std::size_t brief_characters = 60;
constexpr std::size_t brief_elements = 7;

/// A value that shares its parts can be far larger when it is written out.
void require_room(const std::string& text) {
  if (text.size() > max_rendered_bytes) fail("its value is too large to write");
}

/// The leaves, joined by '+'.
std::string type_name_of(const Layout& layout) {
  std::vector<std::string> leaves;
  for (const express::Entity* entity : layout.entities) {
    const auto is_here = [&](const express::Entity* subtype) { return layout.is_a(*subtype); };
    if (std::none_of(entity->subtypes.begin(), entity->subtypes.end(), is_here)) {
      leaves.push_back(entity->name);
    }
  }
  std::sort(leaves.begin(), leaves.end());
  return join(leaves, "+");
}

/// As Part 21 writes it: the count of padding bits, then hexadecimal digits.
std::string hexadecimal_of(std::string_view bits) {
  const std::size_t padding = (4 - bits.size() % 4) % 4;
  const std::string padded = std::string(padding, '0') + std::string(bits);
  std::string digits = std::to_string(padding);
  for (std::size_t place = 0; place < padded.size(); place += 4) {
    digits += "0123456789ABCDEF"[std::stoi(padded.substr(place, 4), nullptr, 2)];
  }
  return digits;
}

/// Writes the JSON of `eval`, or that of the SQL views if it has a first id.
class JsonWriter {
 public:
  JsonWriter(Runtime& runtime, std::optional<std::int64_t> first_id)
      : runtime_(runtime), first_id_(first_id) {}

  std::string text_of(const Value& value, const Shape& declared) {
    write(value, declared);
    return std::move(json_);
  }

  /// Nothing for a value that takes a JSON array or object.
  std::optional<Column> scalar_of(const Value& value) const {
    switch (value.kind()) {
      case Kind::indeterminate:
        return Column();
      case Kind::logical:
        if (value.logical() == Logical::unknown) return "unknown";
        return std::int64_t{value.logical() == Logical::true_ ? 1 : 0};
      case Kind::integer:
        return value.integer();
      case Kind::real:
        return value.real();
      case Kind::enumeration:
        return to_lower(value.text());
      case Kind::string:
        return std::string(value.text());
      case Kind::binary:
        return first_id_ ? hexadecimal_of(value.text()) : std::string(value.text());
      case Kind::instance:
        if (first_id_) return *first_id_ + value.instance();
        return std::nullopt;
      default:
        return std::nullopt;
    }
  }

  bool is_wrapped(const Value& value, const Shape& declared) const {
    return first_id_ && declared.kind == express::TypeKind::select && value.exists() &&
           !value.is_entity();
  }

 private:
  void write(const Value& value, const Shape& declared) {
    require_room(json_);
    if (is_wrapped(value, declared)) return write_typed(value);
    if (value.is(Kind::logical) && value.logical() != Logical::unknown && !first_id_) {
      json_ += value.logical() == Logical::true_ ? "true" : "false";
    } else if (const std::optional<Column> scalar = scalar_of(value)) {
      write_scalar(*scalar);
    } else if (value.is(Kind::instance)) {
      const std::uint64_t number = runtime_.population.instances[value.instance()].number;
      json_ += "{\"instance\":" + std::to_string(number) + '}';
    } else if (value.is(Kind::constructed)) {
      write_constructed(value);
    } else {
      write_elements(value, declared);
    }
  }

  void write_scalar(const Column& scalar) {
    if (const auto* integer = std::get_if<std::int64_t>(&scalar)) {
      append_json_integer(json_, *integer);
    } else if (const auto* real = std::get_if<double>(&scalar)) {
      append_json_real(json_, *real);
    } else if (const auto* text = std::get_if<std::string>(&scalar)) {
      append_json_string(json_, *text);
    } else {
      json_ += "null";
    }
  }

  void write_typed(const Value& value) {
    const express::DefinedType* type = runtime_.schema_facts.shape(value.shape()).defined;
    json_ += "{\"type\":";
    write_scalar(type != nullptr ? Column(type->name) : Column());
    json_ += ",\"value\":";
    write(value, runtime_.schema_facts.shape(0));
    json_ += '}';
  }

  void write_elements(const Value& aggregate, const Shape& declared) {
    const Shape& own = runtime_.schema_facts.shape(aggregate.shape());
    const Shape& element = *(express::is_aggregate(declared.kind) ? declared : own).element;
    json_ += '[';
    for (std::size_t place = 0; place < aggregate.size(); ++place) {
      if (place > 0) json_ += ',';
      write(element_at(runtime_, aggregate, place), element);
    }
    json_ += ']';
  }

  void write_constructed(const Value& entity) {
    const Layout& layout = *entity.cell().layout;
    json_ += "{\"_type\":";
    append_json_string(json_, type_name_of(layout));
    std::vector<std::string_view> names;
    for (std::size_t slot = 0; slot < layout.slots.size(); ++slot) {
      if (layout.slots[slot].is_derived) continue;
      const express::Attribute& attribute = *layout.slots[slot].attribute;
      const bool is_taken = std::find(names.begin(), names.end(), attribute.name) != names.end();
      names.emplace_back(attribute.name);
      json_ += ',';
      append_json_string(json_, (is_taken ? attribute.owner->name + "__" : "") + attribute.name);
      json_ += ':';
      write(entity.cell().items[slot], *layout.slots[slot].shape);
    }
    json_ += '}';
  }

  Runtime& runtime_;
  std::optional<std::int64_t> first_id_;
  std::string json_;
};

std::string brief_list(Runtime& runtime, const Value& list, std::size_t count);

/// Lists show up to `count` elements, and lists inside them half as many.
std::string brief_text(Runtime& runtime, const Value& value, std::size_t count) {
  static constexpr std::array logicals = {"FALSE", "UNKNOWN", "TRUE"};
  switch (value.kind()) {
    case Kind::indeterminate:
      return "?";
    case Kind::logical:
      return logicals.at(value.bits());
    case Kind::integer:
    case Kind::real:
      return to_json(runtime, value);
    case Kind::enumeration:
      return printable(to_lower(abbreviated(value.text(), brief_characters)));
    case Kind::string:
      return '\'' + printable(abbreviated(value.text(), brief_characters)) + '\'';
    case Kind::binary:
      return '%' + abbreviated(value.text(), brief_characters);
    case Kind::instance:
      return '#' + std::to_string(runtime.population.instances[value.instance()].number);
    case Kind::constructed:
      return type_name_of(*value.cell().layout) + '(' + brief_list(runtime, value, count) + ')';
    default:
      return '[' + brief_list(runtime, value, count) + ']';
  }
}

std::string brief_list(Runtime& runtime, const Value& list, std::size_t count) {
  std::vector<std::string> parts;
  for (std::size_t place = 0; place < std::min(list.size(), count); ++place) {
    parts.push_back(brief_text(runtime, element_at(runtime, list, place), count / 2));
  }
  if (list.size() > count) parts.push_back("... " + std::to_string(list.size()) + " in all");
  return join(parts, ", ");
}

void append_tagged(std::string& key, char tag, std::string_view bytes) {
  key += tag + std::to_string(bytes.size()) + ':';
  key += bytes;
  require_room(key);
}

std::string number_key(const Value& number) {
  if (number.is(Kind::integer)) return std::to_string(number.integer());
  const double real = number.real();
  if (std::trunc(real) == real && real >= -0x1p63 && real < 0x1p63) {
    return std::to_string(static_cast<std::int64_t>(real));
  }
  std::string digits;
  append_json_real(digits, real);
  return digits;
}

}  // namespace

std::string to_json(Runtime& runtime, const Value& value) {
  return JsonWriter(runtime, std::nullopt).text_of(value, runtime.schema_facts.shape(0));
}

Column to_column(Runtime& runtime, const Value& value, const Shape& shape, std::int64_t first_id) {
  // Where the views give the type's name a column of its own, the value is plain.
  const Shape& declared =
      mapping::has_type_column(*shape.type) ? runtime.schema_facts.shape(0) : shape;
  JsonWriter writer(runtime, first_id);
  std::optional<Column> scalar = writer.scalar_of(value);
  if (scalar && !writer.is_wrapped(value, declared)) return *std::move(scalar);
  return writer.text_of(value, declared);
}

std::string to_brief_text(Runtime& runtime, const Value& value) {
  return brief_text(runtime, value, brief_elements);
}

bool append_key(Runtime& runtime, const Value& value, std::string& key) {
  if (const Shape& shape = runtime.schema_facts.shape(value.shape()); shape.is_chosen) {
    append_tagged(key, 't', std::to_string(shape.defined->index));
  }
  if (value.is_aggregate()) {
    std::vector<std::string> parts(value.size());
    for (std::size_t place = 0; place < parts.size(); ++place) {
      runtime.meter.spend();
      if (!append_key(runtime, element_at(runtime, value, place), parts[place])) return false;
    }
    if (value.is_unordered()) std::sort(parts.begin(), parts.end());
    append_tagged(key, 'a', join(parts, ""));
  } else if (value.is_number()) {
    append_tagged(key, 'n', number_key(value));
  } else if (value.is_text()) {
    append_tagged(key, value.is(Kind::string) ? 's' : 'b', value.text());
  } else if (value.is(Kind::enumeration)) {
    append_tagged(key, 'e', to_lower(value.text()));
  } else if (value.is(Kind::constructed)) {
    append_tagged(key, 'c', std::to_string(value.cell().identity));
  } else {
    append_tagged(key, value.is(Kind::instance) ? 'i' : 'l', std::to_string(value.bits()));
  }
  return value.exists();
}

}  // namespace stepdb::rules
