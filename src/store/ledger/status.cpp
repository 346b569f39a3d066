#include <algorithm>
#include <array>

#include "stepdb/stored_model.hpp"

namespace stepdb {
namespace {

constexpr std::array<std::string_view, 5> status_names = {"imported", "valid", "invalid", "sealed",
                                                          "damaged"};

}  // namespace

std::string_view name_of(Status status) {
  return status_names.at(static_cast<std::size_t>(status));
}

std::optional<Status> status_named(std::string_view name) {
  const auto found = std::find(status_names.begin(), status_names.end(), name);
  if (found == status_names.end()) return std::nullopt;
  return static_cast<Status>(found - status_names.begin());
}

}  // namespace stepdb
