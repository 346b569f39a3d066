#include "store/reading/numbers.hpp"

#include "part21/links.hpp"
#include "store/cursor.hpp"
#include "store/errors.hpp"
#include "store/sources/envelopes.hpp"

namespace stepdb::store {

std::vector<std::uint64_t> load_numbers(Connection& repository, const StoredModel& model) {
  Cursor rows(repository.database(),
              "SELECT _no FROM main.step_instance_row WHERE _id BETWEEN ? AND ?");
  std::vector<std::uint64_t> numbers;
  for (rows.start(model.first_id, model.last_id); rows.next();) {
    numbers.push_back(static_cast<std::uint64_t>(rows.integer(0)));
  }
  if (std::ssize(numbers) != model.instances) {
    throw damage("an instance of " + model.label() + " is missing");
  }
  return numbers;
}

part21::NumberIndex load_number_index(Connection& repository, const StoredModel& model) {
  part21::NumberIndex index;
  part21::Index next = 0;
  for (const std::uint64_t number : load_numbers(repository, model)) index.add(number, next++);
  add_external_numbers(index, load_envelope(repository, model));
  return index;
}

void add_external_numbers(part21::NumberIndex& index, const part21::Envelope& envelope) {
  for (const part21::ExternalReference& entry : part21::references_in(envelope)) {
    index.add(entry.number, part21::external);
  }
}

}  // namespace stepdb::store
