#include "mapping/sql_value.hpp"

#include <bit>

namespace stepdb::mapping {

bool SqlValue::operator==(const SqlValue& other) const {
  if (kind_ != other.kind_) return false;
  if (is(Kind::integer)) return integer() == other.integer();
  if (is(Kind::real)) {
    return std::bit_cast<std::uint64_t>(real()) == std::bit_cast<std::uint64_t>(other.real());
  }
  return is(Kind::null) || text() == other.text();
}

}  // namespace stepdb::mapping
