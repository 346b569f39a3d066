#pragma once

#include <optional>
#include <span>

#include "rules/severity/stakes.hpp"
#include "stepdb/base/finding.hpp"

namespace stepdb::rules {

/// The general means of ranking: what a finding's fault touches, and whether that is in use.
class Harm {
 public:
  /// Both must outlive it.
  Harm(const mapping::Population& population, const Stakes& stakes)
      : population_(population), stakes_(stakes) {}

  /// `subjects` are the finding's instance, or a global rule's offenders.
  Severity severity_of(const Finding& finding, std::span<const Index> subjects) const;

  /// Whether the attribute that the finding names has a dangling reference or an unreadable value.
  bool is_about_lost_value(const Finding& finding, std::span<const Index> subjects) const;

 private:
  bool harms(const Finding& finding, Index instance) const;
  bool harms_by_attribute(const Finding& finding, Index instance) const;
  bool harms_by_form(const Finding& finding, Index instance) const;
  bool harms_by_rule(const Finding& finding, Index instance) const;
  bool harms_globally(const Finding& finding, std::span<const Index> offenders) const;
  bool has_unreadable_value(Index instance) const;
  bool needs_value(Index instance, std::size_t slot) const;

  const mapping::Population& population_;
  const Stakes& stakes_;
};

}  // namespace stepdb::rules
