#pragma once

#include <array>
#include <memory>
#include <unordered_map>

#include "rules/interpreter/closure.hpp"
#include "rules/interpreter/routine.hpp"

namespace stepdb::rules {

/// What one evaluator has compiled of a schema. Each part stays where it is.
class Program {
 public:
  explicit Program(Runtime& runtime);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  Runtime& runtime() const { return runtime_; }

  /// An expression in a frame whose variables take `frame_size` slots.
  const Code& code(const express::Expression& expression, std::uint32_t frame_size);
  const Code& code(const express::Formula& formula) {
    return code(*formula.expression, formula.frame_size);
  }
  Routine& routine(const express::Algorithm& algorithm);

  /// For a derived attribute, its value. For an explicit one, its stored value, in the first slot,
  /// with the bounds that its type computes; no term if that type computes none.
  const Code& code(const express::Attribute& attribute);

  Value constant(const express::Constant& constant);

 private:
  struct KnownConstant {
    std::optional<Value> value;
    bool is_doubtful = false;
    bool is_pending = false;
  };

  Runtime& runtime_;
  std::unordered_map<const void*, Code> codes_;
  /// In front of `codes_`, since every rule is looked up for every instance.
  std::array<std::pair<const void*, const Code*>, 256> recent_ = {};
  std::unordered_map<const express::Algorithm*, Routine> routines_;
  std::vector<KnownConstant> constants_;
};

/// Reads one attribute of whatever it is given, and remembers the way for each type of instance.
class AttributeReader {
 public:
  /// For `object\group.name`, where `group` may be null. See ExpressionKind::attribute.
  AttributeReader(Program& program, const express::Attribute* declared, express::Symbol name,
                  const express::Entity* group = nullptr)
      : program_(&program), declared_(declared), name_(name), group_(group) {}

  Value operator()(const Value& object);

 private:
  struct Way {
    enum class By : std::uint8_t { unresolved, nothing, slot, bounded_slot, derivation, inverse };

    By by = By::unresolved;
    ShapeId shape = 0;  ///< Of an inverse.
    std::uint32_t slot = 0;
    const express::Attribute* attribute = nullptr;
    const Code* code = nullptr;
  };

  Way resolve(const Layout& layout) const;

  Program* program_;
  const express::Attribute* declared_;
  express::Symbol name_;
  const express::Entity* group_;
  std::vector<Way> ways_;  ///< By TypeKey.
};

}  // namespace stepdb::rules
