#include "rules/loaded_model.hpp"

#include <fmt/format.h>

#include "store/reading/load.hpp"

namespace stepdb::rules {

LoadedModel::LoadedModel(store::Connection& repository, StoredModel model, const Progress& progress)
    : model_(std::move(model)),
      population_(
          store::load_population(repository, model_, express::Depth::everything, progress)) {}

const Context& LoadedModel::context(const Options& options) {
  if (context_ && context_->options().is_literal == options.is_literal &&
      context_->options().max_steps == options.max_steps) {
    return *context_;
  }
  evaluator_.reset();
  return context_.emplace(population_, options);
}

stepdb::Value LoadedModel::value_of(const express::Attribute& attribute, Index instance) {
  const Context& usual = context();
  Evaluator& evaluator = evaluator_ ? *evaluator_ : evaluator_.emplace(usual);
  const Result<stepdb::Value> result = evaluator.value(attribute, instance, model_.first_id);
  if (result.failure.empty()) return result.value;
  throw Error(Failure::refused, codes::not_evaluated,
              fmt::format("cannot evaluate {} of #{} in {}: {}", attribute.name,
                          population_.instances[instance].number, model_.label(), result.failure));
}

const express::Attribute* attribute_named(const mapping::InstanceType& type,
                                          const std::string& name) {
  for (const express::Entity* leaf : type.leaves) {
    if (const express::Attribute* attribute = leaf->find_attribute(name)) return attribute;
  }
  for (const express::Entity* entity : type.entities) {
    if (name.starts_with(entity->name + "__")) {
      return entity->find_attribute(std::string_view(name).substr(entity->name.size() + 2));
    }
  }
  return nullptr;
}

}  // namespace stepdb::rules
