#include "rules/values/rendering.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "base/json_text.hpp"
#include "base/text.hpp"
#include "rules/runtime/entities.hpp"
#include "rules/values/aggregates.hpp"

namespace stepdb::rules {
namespace {

constexpr std::size_t max_rendered_bytes = std::size_t{1} << 28U;
constexpr std::size_t brief_characters = 60;
constexpr std::size_t brief_elements = 7;

/// A value that shares its parts can be far larger when it is written out.
void require_room(std::size_t bytes) {
  if (bytes > max_rendered_bytes) fail("its value is too large to write");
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

class Publisher {
 public:
  using Public = stepdb::Value;

  Publisher(Runtime& runtime, std::int64_t first_id) : runtime_(runtime), first_id_(first_id) {}

  Public operator()(const Value& value, const Shape& declared) {
    bytes_ += 8 + (value.is_text() || value.is(Kind::binary) ? value.text().size() : 0);
    require_room(bytes_);
    if (declared.kind == express::TypeKind::select && value.exists() && !value.is_entity()) {
      const express::DefinedType* type = runtime_.schema_facts.shape(value.shape()).defined;
      return Public::of_typed(type != nullptr ? type->name : "",
                              (*this)(value, runtime_.schema_facts.shape(0)));
    }
    switch (value.kind()) {
      case Kind::indeterminate:
        return {};
      case Kind::logical:
        if (value.logical() == Logical::unknown) return Public::of_logical(std::nullopt);
        return Public::of_logical(value.logical() == Logical::true_);
      case Kind::integer:
        return Public::of_integer(value.integer());
      case Kind::real:
        return Public::of_real(value.real());
      case Kind::enumeration:
        return Public::of_text(Public::Kind::enumeration, to_lower(value.text()));
      case Kind::string:
        return Public::of_text(Public::Kind::string, std::string(value.text()));
      case Kind::binary:
        return Public::of_text(Public::Kind::binary, hexadecimal_of(value.text()));
      case Kind::instance:
        return Public::of_reference(runtime_.population.instances[value.instance()].number,
                                    Public::Target::instance, first_id_ + value.instance());
      case Kind::constructed:
        return entity(value);
      default:
        return list(value, declared);
    }
  }

 private:
  Public list(const Value& aggregate, const Shape& declared) {
    const Shape& own = runtime_.schema_facts.shape(aggregate.shape());
    const Shape& element = *(express::is_aggregate(declared.kind) ? declared : own).element;
    std::vector<Public> items;
    for (std::size_t place = 0; place < aggregate.size(); ++place) {
      items.push_back((*this)(element_at(runtime_, aggregate, place), element));
    }
    return Public::of_list(std::move(items));
  }

  Public entity(const Value& constructed) {
    const Layout& layout = *constructed.cell().layout;
    std::vector<std::string> names;
    std::vector<Public> items;
    for (std::size_t slot = 0; slot < layout.slots.size(); ++slot) {
      if (layout.slots[slot].is_derived) continue;
      const express::Attribute& attribute = *layout.slots[slot].attribute;
      const bool is_taken = std::find(names.begin(), names.end(), attribute.name) != names.end();
      names.push_back((is_taken ? attribute.owner->name + "__" : "") + attribute.name);
      bytes_ += sizeof(std::string) + names.back().size();
      items.push_back((*this)(constructed.cell().items[slot], *layout.slots[slot].shape));
    }
    return Public::of_entity(type_name_of(layout), std::move(names), std::move(items));
  }

  Runtime& runtime_;
  std::int64_t first_id_;
  std::size_t bytes_ = 0;  ///< About what it would take as text.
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
      return to_json(Publisher(runtime, 0)(value, runtime.schema_facts.shape(0)));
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
  require_room(key.size());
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

stepdb::Value to_public(Runtime& runtime, const Value& value, const Shape& declared,
                        std::int64_t first_id) {
  return Publisher(runtime, first_id)(value, declared);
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
