#include "rules/interpreter/program.hpp"

#include "rules/interpreter/compiler.hpp"
#include "rules/runtime/activation.hpp"
#include "rules/runtime/entities.hpp"
#include "rules/runtime/references.hpp"
#include "rules/runtime/setting.hpp"
#include "rules/values/operators.hpp"

namespace stepdb::rules {
namespace {

using express::AttributeKind;

/// The instances that a constant, or a stored instance's derivation, constructs are the same ones
/// each time: their identities start from a number that stands for the two.
std::uint64_t first_identity(std::uint32_t declaration, std::uint64_t instance) {
  return mixed(mixed(mixed(1, declaration), instance), 0);
}

Value derive(Runtime& runtime, const express::Attribute& attribute, const Code& code,
             const Value& object) {
  const auto compute = [&] {
    runtime.meter.spend();
    return code.run(runtime, object);
  };
  if (object.has_cell())
    return remembered(runtime, &code, {&object, 1}, Keeps::plain_values, compute);
  const Setting identities(runtime.heap.next_identity,
                           first_identity(attribute.index, object.instance()));
  return remembered(runtime, &code, {&object, 1}, Keeps::identities, compute);
}

}  // namespace

Program::Program(Runtime& runtime) : runtime_(runtime) {
  runtime.compute_bound = [this](const express::Bound& bound) {
    return to_integer(code(*bound.expression, bound.frame_size).run(runtime_, {}));
  };
}

const Code& Program::code(const express::Expression& expression, std::uint32_t frame_size) {
  auto& recent = recent_[mixed(0, std::hash<const void*>()(&expression)) >> 56U];
  if (recent.first == &expression) return *recent.second;
  Code& code = codes_[&expression];
  if (!code.term) {
    Compiler compiler(*this, frame_size);
    code = compiler.finish(compiler.term(expression));
  }
  recent = {&expression, &code};
  return code;
}

Routine& Program::routine(const express::Algorithm& algorithm) {
  return routines_.try_emplace(&algorithm, *this, algorithm).first->second;
}

const Code& Program::code(const express::Attribute& attribute) {
  Code& code = codes_[&attribute];
  if (code.levels > 0) return code;
  if (attribute.kind == AttributeKind::derived) {
    Compiler compiler(*this, attribute.derivation.frame_size);
    code = compiler.finish(compiler.converted(attribute.derivation.expression, *attribute.type));
    return code;
  }
  Compiler compiler(*this, 1);
  Conversion conversion = compiler.conversion(attribute.type);
  Term bounded;
  if (conversion.has_computed_bounds()) {
    bounded = [conversion = std::move(conversion)](Frame& frame) {
      conversion(frame, frame.slots[0]);
      return frame.slots[0];
    };
  }
  code = compiler.finish(std::move(bounded));
  return code;
}

Value Program::constant(const express::Constant& constant) {
  constants_.resize(runtime_.context.schema().constants().size());
  KnownConstant& known = constants_[constant.index];
  if (known.is_pending) fail("the constant " + constant.name + " is defined by itself");
  if (!known.value) {
    const Setting is_pending(known.is_pending, true);
    const Setting identities(runtime_.heap.next_identity,
                             first_identity(constant.index, part21::dangling));
    const Unmetered unmetered(runtime_.meter);
    Code& code = codes_[&constant];
    if (!code.term) {
      Compiler compiler(*this, constant.value.frame_size);
      code = compiler.finish(compiler.converted(constant.value.expression, *constant.type));
    }
    known.value = code.run(runtime_, {});
    known.is_doubtful = runtime_.meter.is_doubtful;
  }
  runtime_.meter.doubt_if(known.is_doubtful);
  return *known.value;
}

Value AttributeReader::operator()(const Value& object) {
  if (!object.is_entity()) return {};
  Runtime& runtime = program_->runtime();
  const Layout& layout = runtime.schema_facts.layout_of(object);
  if (layout.key >= ways_.size()) ways_.resize(layout.key + 1);
  if (ways_[layout.key].by == Way::By::unresolved) ways_[layout.key] = resolve(layout);
  const Way way = ways_[layout.key];
  switch (way.by) {
    case Way::By::slot:
      return slot_value(runtime, object, layout, way.slot);
    case Way::By::bounded_slot: {
      const Value stored = slot_value(runtime, object, layout, way.slot);
      return remembered(runtime, way.code, {&object, 1}, Keeps::plain_values, [&] {
        return way.code->run(runtime, object, {&stored, 1});
      });
    }
    case Way::By::derivation:
      return derive(runtime, *way.attribute, *way.code, object);
    case Way::By::inverse:
      return inverse_value(runtime, object, *way.attribute, way.shape);
    default:
      runtime.meter.doubt_if(layout.is_doubtful);
      return {};
  }
}

AttributeReader::Way AttributeReader::resolve(const Layout& layout) const {
  const bool is_in_group = group_ == nullptr || layout.is_a(*group_);
  const express::Attribute* attribute = is_in_group ? layout.find(declared_, name_) : nullptr;
  if (attribute == nullptr) return {Way::By::nothing};
  if (attribute->kind == AttributeKind::inverse) {
    const ShapeId shape = program_->runtime().schema_facts.shape_of(*attribute->type).id;
    return {.by = Way::By::inverse, .shape = shape, .attribute = attribute};
  }
  const Code& code = program_->code(*attribute);
  if (attribute->kind == AttributeKind::derived) {
    return {.by = Way::By::derivation, .attribute = attribute, .code = &code};
  }
  const std::optional<std::size_t> slot = layout.slot_of(*attribute);
  if (!slot) return {Way::By::nothing};
  return {.by = code.term ? Way::By::bounded_slot : Way::By::slot,
          .slot = static_cast<std::uint32_t>(*slot),
          .code = &code};
}

}  // namespace stepdb::rules
