#include "measure/comparison.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "base/text.hpp"

namespace stepdb::measure {
namespace {

using Numbers = std::vector<double>;

Numbers scaled(Numbers numbers, double factor) {
  for (double& number : numbers) number *= factor;
  return numbers;
}

/// In percent. Points are as far apart as the farthest two; numbers go by the stated one.
double deviation_of(const Numbers& stated, const Numbers& computed, double diagonal) {
  if (stated == computed) return 0;
  if (stated.size() == 1) {
    return stated[0] == 0 ? 100 : std::abs((computed[0] - stated[0]) / stated[0]) * 100;
  }
  double distance = 0;
  for (std::size_t i = 0; i < stated.size(); i += 3) {
    distance =
        std::max(distance, std::hypot(stated[i] - computed[i], stated[i + 1] - computed[i + 1],
                                      stated[i + 2] - computed[i + 2]));
  }
  return diagonal > 0 ? distance / diagonal * 100 : 100;
}

std::string quantity_text(Property property, const Numbers& numbers) {
  static constexpr std::array<std::string_view, 4> units = {"", " mm", " mm²", " mm³"};
  const std::string text = fmt::format("{:.7g}", fmt::join(numbers, ", "));
  return fmt::format("{}{}", numbers.size() == 1 ? text : '(' + text + ')',
                     units.at(dimension_of(property)));
}

/// The first reading that `stated` is near enough to, if there is one; `value` then says so.
const Reading* meet(StatedValue& value, const Numbers& stated, const Expectation& expected,
                    double tolerance) {
  for (const Reading& reading : expected.readings) {
    const double deviation = deviation_of(stated, reading.numbers, expected.diagonal);
    if (std::isnan(deviation) || deviation > tolerance) continue;
    value.stated = stated;
    value.computed = reading.numbers;
    value.deviation = deviation;
    value.note = reading.note;
    value.is_met = true;
    return &reading;
  }
  return nullptr;
}

std::string difference_text(Property property, const StatedValue& value) {
  const std::string stated = quantity_text(property, value.stated);
  if (!value.deviation) return fmt::format("is {}, but the model has nothing of that sort", stated);
  std::string text =
      fmt::format("is {}, but the model has {}", stated, quantity_text(property, value.computed));
  if (property == Property::children) return text;
  return fmt::format("{}, which is {:.3g}% {}", text, *value.deviation,
                     value.stated.size() == 1 ? "off" : "of its diagonal away");
}

/// "the stated volume of shape aspect #7"
std::string phrase_for(Property property, const std::string& of) {
  std::string name(property == Property::children ? "number of children" : name_of(property));
  std::ranges::replace(name, '_', ' ');
  replace_last(name, "surfaces", "surfaces'");
  return fmt::format("the stated {}{}{}", name, of.empty() ? "" : " of ", of);
}

}  // namespace

Comparer::Comparer(const Subject& subject, const std::vector<Totals>& totals, double tolerance)
    : subject_(subject), tolerance_(tolerance), expectations_(subject, totals, tolerance) {}

bool Comparer::can_compare(const Statement& statement, const Target& target) {
  return statement.property != Property::other && target.part && target.figure &&
         (!is_of_assembly(statement.property) || target.of.empty());
}

/// In millimetres, the units that an exporter may have computed in, whatever it calls the result.
std::vector<double> Comparer::other_length_units(const Statement& statement,
                                                 std::size_t part) const {
  std::vector<double> units;
  if (statement.millimetres) units.push_back(*statement.millimetres);
  const std::vector<structure::ShapeItem>& bodies = subject_.assembly.parts[part].bodies;
  if (!bodies.empty()) units.push_back(bodies.front().millimetres);
  units.push_back(1);
  return units;
}

Compared Comparer::compare(const Statement& statement, const Target& target) const {
  const Property property = statement.property;
  const std::size_t part = target.part.value_or(0);
  const Expectation expected = expectations_.of(statement, target);
  // One child too few is a fault, however many there are.
  const double tolerance = property == Property::children ? 0 : tolerance_;
  const std::vector<double> units = other_length_units(statement, part);
  const auto in_unit = [&](double unit) {
    return scaled(statement.numbers, std::pow(unit, dimension_of(property)));
  };
  const Numbers labelled =
      statement.factor ? scaled(statement.numbers, *statement.factor) : in_unit(units.front());

  StatedValue value{.property = std::string(name_of(property)),
                    .stated = labelled,
                    .instance = statement.item.number(),
                    .of = target.of};
  if (!expected.readings.empty()) value.computed = expected.readings.front().numbers;
  const auto with_finding = [&](const std::string& rule, Outcome outcome, Severity severity,
                                const std::string& predicate) {
    return Compared{
        value, Finding{rule, FindingKind::property, value.instance, statement.item.instance().line,
                       phrase_for(property, target.of) + ' ' + predicate, outcome, severity,
                       subject_.assembly.parts[part].title()}};
  };
  const auto not_compared = [&](Severity severity, const std::string& reason) {
    value.note = reason;
    return with_finding(rule_for(property), Outcome::not_evaluated, severity,
                        "is not compared: " + reason);
  };
  if (labelled.empty()) return not_compared(Severity::warning, "it cannot be read");
  if (!expected.gap.empty()) return not_compared(Severity::error, expected.gap);

  if (const Reading* reading =
          statement.factor ? meet(value, labelled, expected, tolerance) : nullptr) {
    if (!reading->departs) return {value};
    return with_finding(meaning_rule, Outcome::violated, Severity::warning,
                        "is met, but " + value.note);
  }
  for (const double unit : units) {
    if (meet(value, in_unit(unit), expected, tolerance) == nullptr) continue;
    value.note = fmt::format("{}; it is met if its length unit is {:.7g} mm",
                             statement.factor ? "by the unit that the file gives, it is " +
                                                    quantity_text(property, labelled)
                                              : "the file gives it no unit that can be read",
                             unit);
    return with_finding(unit_rule, Outcome::violated, Severity::warning,
                        "has a wrong unit: " + value.note);
  }

  // Exporters write the origin for the centroid or the box of nothing.
  if (value.computed.empty() && labelled == Numbers(labelled.size()))
    return not_compared(Severity::note, "there is nothing that could have one");
  if (!value.computed.empty())
    value.deviation = deviation_of(labelled, value.computed, expected.diagonal);
  const std::string excuse = expectations_.excuse_for(statement, target, labelled, value.computed);
  if (!excuse.empty()) {
    value.note = excuse;
    return with_finding(rule_for(property), Outcome::not_evaluated, Severity::warning,
                        difference_text(property, value) + "; " + excuse);
  }
  return with_finding(rule_for(property), Outcome::violated, Severity::error,
                      difference_text(property, value));
}

}  // namespace stepdb::measure
