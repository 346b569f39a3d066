// Lists the SI units of a stored model, with a derived attribute and the users of each.

#include <iostream>
#include <stepdb/stepdb.hpp>

int main(int argc, char** argv) try {
  if (argc != 3) {
    std::cerr << "usage: units REPOSITORY MODEL\n";
    return 2;
  }
  const stepdb::Model model = stepdb::Repository(argv[1]).model(argv[2]);
  for (const stepdb::Instance& unit : model.instances("si_unit")) {
    std::cout << unit.attribute("name").text() << ": " << to_text(unit.attribute("dimensions"))
              << '\n';
    for (const stepdb::Instance& user : unit.users()) {
      std::cout << "  used by #" << user.number() << ' ' << user.type() << '\n';
    }
  }
  return 0;
} catch (const stepdb::Error& error) {
  std::cerr << to_string(error.diagnostic()) << '\n';
  return static_cast<int>(error.failure());
}
