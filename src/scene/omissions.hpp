#pragma once

#include <fmt/format.h>

#include <string>
#include <vector>

#include "measure/subject.hpp"

namespace stepdb::scene {

/// Words what a scene lacks. One cause can take thousands of faces, so only the first are named.
class Omissions {
 public:
  explicit Omissions(const measure::Subject& subject) : subject_(subject) {}

  /// `owner` is a part's title, or the like.
  void add(std::size_t model, const std::string& owner, const std::vector<std::string>& more) {
    for (const std::string& each : more) {
      if (++count_ > most_named) continue;
      messages_.push_back(subject_.in_model(model, fmt::format("{}: {}", owner, each)));
    }
  }

  void report(std::vector<Diagnostic>& warnings) const {
    for (const std::string& message : messages_)
      warnings.push_back({Severity::warning, {}, codes::not_drawn, message});
    if (count_ <= most_named) return;
    warnings.push_back({Severity::warning,
                        {},
                        codes::not_drawn,
                        fmt::format("and {} more of this kind", count_ - most_named)});
  }

 private:
  static constexpr std::size_t most_named = 50;

  const measure::Subject& subject_;
  std::vector<std::string> messages_;
  std::size_t count_ = 0;
};

}  // namespace stepdb::scene
