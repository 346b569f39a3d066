#pragma once

#include <optional>
#include <string>

#include "rules/evaluator.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::rules {

/// A stored model in memory, for computing derived attributes and expressions. For one thread at a
/// time.
class LoadedModel {
 public:
  LoadedModel(store::Connection& repository, StoredModel model, const Progress& progress = {});

  const StoredModel& model() const { return model_; }
  const mapping::Population& population() const { return population_; }

  /// It lasts until one with other options is asked for.
  const Context& context(const Options& options = {});

  /// An attribute of any kind; throws if it cannot be evaluated.
  stepdb::Value value_of(const express::Attribute& attribute, Index instance);

 private:
  StoredModel model_;
  mapping::Population population_;
  std::optional<Context> context_;
  std::optional<Evaluator> evaluator_;
};

/// The attribute of an instance that "name" or "entity__name" means; null if there is none.
const express::Attribute* attribute_named(const mapping::InstanceType& type,
                                          const std::string& name);

}  // namespace stepdb::rules
