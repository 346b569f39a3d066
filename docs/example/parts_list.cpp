// Imports a STEP file, validates it, lists its parts and their materials, and writes it out again.

#include <iostream>
#include <stepdb/stepdb.hpp>

int main(int argc, char** argv) try {
  if (argc != 4) {
    std::cerr << "usage: parts_list REPOSITORY FILE COPY\n";
    return 2;
  }
  const stepdb::Repository repository(argv[1]);
  const std::string model = repository.import_file(argv[2]).label;

  for (const stepdb::Finding& finding : repository.validate(model).findings) {
    std::cout << finding.rule << ": " << finding.message << '\n';
  }
  for (const stepdb::ModelInfo& each : repository.models()) {
    std::cout << each.label << " is " << each.status << '\n';
  }
  for (const auto& line : repository.bill_of_materials(model).lines) {
    std::cout << line.quantity.value_or(0) << " x " << line.name << '\n';
  }
  const stepdb::QueryResult materials =
      repository.query("SELECT DISTINCT name FROM step_material WHERE name IS NOT NULL", model);
  for (const auto& row : materials.rows) std::cout << std::get<std::string>(row[0]) << '\n';

  repository.export_file(model, argv[3]);
  return 0;
} catch (const stepdb::Error& error) {
  std::cerr << to_string(error.diagnostic()) << '\n';
  return static_cast<int>(error.failure());
}
