#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "mapping/population.hpp"
#include "stepdb/monitor.hpp"
#include "store/connection.hpp"

namespace stepdb::store {

/// A whole model, rebuilt from the tables.
mapping::Population load_population(Connection& repository, const StoredModel& model,
                                    express::Depth depth, const Progress& progress = {});

/// One reference to an instance, from step_ref.
struct Use {
  part21::Index source = 0;
  std::size_t slot = 0;  ///< Which of the source's values holds it.
};

/// Reads single instances of a model, at the cost of their own rows.
class InstanceReader {
 public:
  InstanceReader(Connection& repository, const StoredModel& model,
                 express::Depth depth = express::Depth::declarations);
  ~InstanceReader();

  const express::Schema& schema() const;
  /// How many instances the model has.
  std::size_t size() const;

  /// The instance with this number; throws if the model has none.
  part21::Index find(std::uint64_t number);

  /// The instance without its values, which is cheaper.
  mapping::Instance identify(part21::Index index);
  /// The same for every instance, by index.
  std::vector<mapping::Instance> identify_all();
  /// The values live as long as this reader.
  mapping::Instance read(part21::Index index);

  /// One entry for each reference to an instance, by source.
  std::vector<Use> uses_of(part21::Index target);

  using ReferenceVisitor =
      std::function<void(part21::Index source, part21::Index target, std::size_t slot)>;
  /// Every reference between two of the model's instances, by target, source and slot.
  void for_each_reference(const ReferenceVisitor& visit);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace stepdb::store
