#include "stepdb/version.hpp"

namespace stepdb {

std::string_view program_version() {
  return STEPDB_VERSION;
}

}  // namespace stepdb
