#include "cli/command.hpp"

#include <charconv>
#include <cmath>

#include <fmt/format.h>

#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::cli {

Parameter positional(std::string name, std::string help, Parameter::Count count) {
  return {std::move(name), count, std::move(help), ""};
}

Parameter option(std::string name, std::string placeholder, std::string help,
                 Parameter::Count count) {
  return {std::move(name), count, std::move(help), std::move(placeholder)};
}

Parameter flag(std::string name, std::string help) {
  return {std::move(name), Parameter::Count::flag, std::move(help), ""};
}

Parameter repository_argument() {
  return positional("DB", "The repository");
}

Parameter model_argument() {
  return positional("MODEL", "A name, name@version or id");
}

Parameter instance_argument() {
  return positional("INSTANCE", "An instance: 12 or '#12'");
}

const std::vector<std::string>& Arguments::list(std::string_view name) const {
  const auto found = values_.find(name);
  if (found == values_.end()) {
    throw std::logic_error(fmt::format("the command declares no parameter {}", name));
  }
  return found->second;
}

std::string Arguments::text(std::string_view name) const {
  return has(name) ? list(name).back() : "";
}

std::optional<std::uint64_t> Arguments::number(std::string_view name) const {
  if (!has(name)) return std::nullopt;
  if (const auto parsed = parse_unsigned(text(name))) return parsed;
  throw Error(Failure::usage, codes::usage,
              fmt::format("{} takes a whole number, not '{}'", name, text(name)));
}

std::optional<double> Arguments::amount(std::string_view name) const {
  if (!has(name)) return std::nullopt;
  const std::string given = text(name);
  double amount = 0;
  const auto [end, error] = std::from_chars(given.data(), given.data() + given.size(), amount);
  if (error != std::errc() || end != given.data() + given.size() || !std::isfinite(amount) ||
      amount < 0) {
    throw Error(Failure::usage, codes::usage,
                fmt::format("{} takes a number that is not negative, not '{}'", name, given));
  }
  return amount;
}

std::uint64_t Arguments::instance(std::string_view name) const {
  const std::string given = text(name);
  if (const auto parsed = parse_unsigned(given.substr(given.starts_with('#') ? 1 : 0))) {
    return *parsed;
  }
  throw Error(Failure::usage, codes::usage,
              fmt::format("'{}' is not an instance: write 12 or '#12'", given));
}

Model model_of(const Arguments& arguments) {
  return Repository(arguments.text("DB")).model(arguments.text("MODEL"));
}

}  // namespace stepdb::cli
