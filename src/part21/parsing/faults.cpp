#include "part21/parsing/faults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstring>

#include "base/text.hpp"
#include "part21/parsing/foreign_files.hpp"
#include "part21/scanning/characters.hpp"

namespace stepdb::part21 {
namespace {

constexpr std::uint64_t listed_per_sort = 1000;

constexpr std::array lapse_codes = {codes::byte_order_mark,
                                    codes::wide_encoding,
                                    codes::guessed_encoding,
                                    codes::undecodable_bytes,
                                    codes::control_character,
                                    codes::unusual_space,
                                    codes::stray_backslash,
                                    codes::stray_apostrophe,
                                    codes::malformed_directive,
                                    codes::letter_case,
                                    codes::loose_number,
                                    codes::unreadable_value,
                                    codes::stray_comma,
                                    codes::stray_semicolon,
                                    codes::missing_semicolon,
                                    codes::partial_order,
                                    codes::instance_zero,
                                    codes::repeated_instance,
                                    codes::scope,
                                    codes::section_marker,
                                    codes::dangling_anchor,
                                    codes::leading_content,
                                    codes::trailing_content,
                                    codes::header};
static_assert(lapse_codes.size() == static_cast<std::size_t>(Lapse::header) + 1);

Finding finding_of(std::size_t sort, std::string message) {
  const bool is_header = static_cast<Lapse>(sort) == Lapse::header;
  return {.rule = lapse_codes.at(sort),
          .kind = is_header ? FindingKind::header : FindingKind::syntax,
          .message = std::move(message)};
}

/// The start of some of the window's text, fit for a message.
std::string excerpt(std::string_view text, std::size_t characters) {
  std::string start(text.substr(0, 4 * characters + 4));
  std::replace(start.begin(), start.end(), shifted_mark, '\'');
  std::replace(start.begin(), start.end(), stray_mark, '\'');
  return abbreviated(well_formed(start), characters);
}

}  // namespace

void Faults::tolerate(Lapse sort, const char* at, std::string_view message, std::string_view text) {
  const auto index = static_cast<std::size_t>(sort);
  if (++counts_.at(index) > listed_per_sort) return;
  std::string filled(message);
  if (const std::size_t gap = filled.find("{}"); gap != std::string::npos) {
    filled.replace(gap, 2, excerpt(text, 60));
  }
  if (is_strict_)
    refuse(lapse_codes.at(index), at, "the strict option allows no repair: " + filled);
  Finding& finding = listed_.emplace_back(finding_of(index, std::move(filled)));
  finding.instance = instance_;
  finding.line = window_ != nullptr ? window_->line_of(at) : 0;
}

void Faults::refuse(const char* code, const char* at, const std::string& message) const {
  throw Error(Failure::refused, code, message,
              window_ != nullptr ? window_->locate(at) : Location{});
}

void Faults::expected(std::string_view expected, const char* at) const {
  std::string_view found(at, strnlen(at, 100));
  if (starts_with_conflict_marker(found)) {
    refuse(codes::unreadable_record, at, fmt::format("this is {}", unresolved_conflict));
  }
  found = found.substr(0, std::max<std::size_t>(1, found.find(';')));
  refuse(codes::unreadable_record, at,
         fmt::format("cannot read {}: expected {}, but found {}",
                     instance_ ? fmt::format("#{}", *instance_) : "this record", expected,
                     found.empty() ? "its end" : fmt::format("\"{}\"", excerpt(found, 24))));
}

void Faults::over_limit(const char* at, std::string_view thing, std::size_t bytes) const {
  refuse(
      codes::limit, at,
      fmt::format("this {} is longer than the limit of {}", thing,
                  bytes >> 20 == 0 ? counted(bytes, "byte") : fmt::format("{} MiB", bytes >> 20)));
}

std::vector<Finding> Faults::findings() const {
  std::vector<Finding> all = listed_;
  for (std::size_t sort = 0; sort < counts_.size(); ++sort) {
    if (counts_[sort] <= listed_per_sort) continue;
    all.push_back(
        finding_of(sort, fmt::format("and {} more of this sort", counts_[sort] - listed_per_sort)));
  }
  return all;
}

}  // namespace stepdb::part21
