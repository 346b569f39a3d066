#pragma once

#include <memory>
#include <type_traits>

#include "rules/runtime/runtime.hpp"

// A syntax tree is compiled, when it is first reached, to a tree of closures in which every name is
// already a slot or a pointer. Each evaluator compiles its own, so a closure may keep caches.

namespace stepdb::rules {

/// What a running algorithm or formula can see.
struct Frame {
  Runtime& runtime;
  Value* slots;
  const Value& self;
  Value result = {};
  /// For explanations: what RETURN gave, or the condition under which it gave a literal.
  const express::Expression* reason = nullptr;
};

template <typename Result>
class Closure {
 public:
  Closure() = default;
  template <typename Function>
  requires(!std::is_same_v<Function, Closure>) Closure(Function function)
      : body_(new Body<Function>(std::move(function))) {}

  Result operator()(Frame& frame) const { return body_->run(frame); }
  explicit operator bool() const { return body_ != nullptr; }

 private:
  struct Base {
    virtual ~Base() = default;
    virtual Result run(Frame& frame) = 0;
  };

  template <typename Function>
  struct Body final : Base {
    explicit Body(Function&& given) : function(std::move(given)) {}
    Result run(Frame& frame) override { return function(frame); }
    Function function;
  };

  std::unique_ptr<Base> body_;
};

/// Where a statement leaves control.
enum class Flow : std::uint8_t { next, skip, escape, return_ };

using Term = Closure<Value>;
using Test = Closure<Logical>;
using Action = Closure<Flow>;

/// A compiled expression with a frame of its own.
struct Code {
  Term term;
  std::uint32_t frame_size = 0;
  std::uint32_t levels = 0;  ///< How deep its closures nest.

  /// The first slots start as copies of `variables`.
  Value run(Runtime& runtime, const Value& self, std::span<const Value> variables = {}) const;
};

/// Gives a value the declared type of whatever receives it.
class Conversion {
 public:
  Conversion() = default;
  /// `first_indexes` has a term for each level of ARRAY whose lower bound must be computed.
  /// With a `last_index`, an ARRAY that is too short is filled up with `?`.
  Conversion(const Shape& shape, std::vector<Term> first_indexes, Term last_index);

  void operator()(Frame& frame, Value& value) const {
    if (shape_ != nullptr && !(is_plain_real_ && value.is(Kind::real))) apply(frame, value);
  }
  bool has_computed_bounds() const { return !first_indexes_.empty(); }

 private:
  void apply(Frame& frame, Value& value) const;

  const Shape* shape_ = nullptr;  ///< Null where there is nothing to do.
  bool is_plain_real_ = false;
  std::vector<Term> first_indexes_;
  Term last_index_;
};

}  // namespace stepdb::rules
