#include "mapping/population.hpp"

#include "mapping/record_reader.hpp"

namespace stepdb::mapping {

const part21::Value* Instance::value_of(const express::Attribute& attribute) const {
  const auto slot = type->slot_of(attribute);
  return slot ? first_value + *slot : nullptr;
}

Population read_population(const Input& input, const part21::Survey& survey,
                           const part21::ReadOptions& options,
                           std::shared_ptr<const express::Schema> schema,
                           const Progress& progress) {
  constexpr std::size_t instances_per_report = 16384;
  Population population(std::move(schema));
  population.numbers = survey.numbers;
  population.instances.reserve(survey.instance_count);
  Arena& arena = population.arenas.emplace_back();

  RecordReader reader(input, survey, options, population.schema());
  for (part21::Record record; reader.next(record, arena);) {
    population.instances.push_back(
        {record.number, record.line, &population.types.type_of(record), record.values.data()});
    if (progress && population.instances.size() % instances_per_report == 0) {
      progress("reading " + input.name(), population.instances.size(), survey.instance_count);
    }
  }
  input.require_unchanged();
  population.envelope = reader.envelope();
  population.reading_findings = reader.findings();
  return population;
}

}  // namespace stepdb::mapping
