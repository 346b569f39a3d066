#include "support/records.hpp"

#include <algorithm>

#include "part21/reader.hpp"
#include "part21/writer.hpp"

namespace stepdb::testing {

std::vector<std::string> records_in(const std::string& path) {
  const Input input = Input::from_file(path);
  const part21::ReadOptions options;
  const part21::Survey survey = part21::survey(input, options);
  part21::Reader reader(input, survey, options);
  std::vector<std::string> records;
  Arena arena;
  for (part21::Record record; reader.next(record, arena); arena.clear()) {
    part21::write_record(records.emplace_back(), record);
  }
  return records;
}

std::string first_difference(const std::string& left_path, const std::string& right_path) {
  const std::vector<std::string> left = records_in(left_path);
  const std::vector<std::string> right = records_in(right_path);
  if (left == right) return "none";
  const auto [in_left, in_right] = std::ranges::mismatch(left, right);
  return (in_left == left.end() ? "nothing\n" : *in_left) + "became " +
         (in_right == right.end() ? "nothing" : *in_right);
}

}  // namespace stepdb::testing
