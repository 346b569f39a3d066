#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <vector>

#include "store/connection.hpp"
#include "store/ledger/findings.hpp"

// What is stored about a model and cannot be worked out again from its original. The log records
// it, so that there is something to hold it against.

namespace stepdb::store {

/// By name. A fact that is missing counts as empty; an empty one takes back an earlier value.
using Facts = std::map<std::string, std::string>;

/// Each scope includes those before it. An action records only what it sets, so that it does not
/// vouch for older damage to the rest.
enum class FactScope : std::uint8_t {
  verdict,  ///< The status, the soundness, the findings and the seal.
  binding,  ///< The schema and the measures.
  all,      ///< The name, the original and how it was read.
};

Facts facts_of(Connection& repository, const StoredModel& model, FactScope scope);

/// The one fact that measuring sets.
Facts measure_facts(Connection& repository, const StoredModel& model);

/// The canonical form of findings: a line each, with tabs between the columns of step_finding.
std::string findings_text(const StoredFindings& findings);

/// A field of such a line: backslash, tab, line feed and carriage return are \\, \t, \n and \r.
std::string escaped_field(std::string_view text);
std::string unescaped_field(std::string_view field);

}  // namespace stepdb::store
