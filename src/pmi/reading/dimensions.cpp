#include <fmt/format.h>

#include <cmath>

#include "base/text.hpp"
#include "pmi/reading/readers.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

bool has_modifier(const Dimension& dimension, std::string_view name) {
  return std::ranges::count(dimension.modifiers, name) != 0;
}

std::string signed_text(const std::optional<Quantity>& deviation) {
  if (!deviation) return "?";
  return deviation->value > 0 ? '+' + deviation->text() : deviation->text();
}

std::string deviations_text(const Dimension& dimension) {
  const std::optional<Quantity>& lower = dimension.lower;
  const std::optional<Quantity>& upper = dimension.upper;
  if (lower && upper && std::abs(lower->value + upper->value) < 1e-9 * upper->value)
    return "±" + upper->text();
  return signed_text(upper) + '/' + signed_text(lower);
}

/// The value, or the limits that stand for it.
std::string size_text(const Dimension& dimension) {
  const bool is_toleranced = dimension.lower || dimension.upper || !dimension.fit.empty();
  if (dimension.value && is_toleranced) return dimension.value->text();
  if (dimension.minimum && dimension.maximum)
    return dimension.minimum->text() + '-' + dimension.maximum->text();
  if (dimension.maximum) return dimension.maximum->text() + " MAX";
  if (dimension.minimum) return dimension.minimum->text() + " MIN";
  if (dimension.value) return dimension.value->text();
  return is_toleranced ? "?" : "";
}

std::string dimension_text(const Dimension& dimension) {
  const std::string name = traits::plain_name(dimension.name());
  std::string text = size_text(dimension);
  if (text.empty()) return text;
  std::string_view sign =
      name == "curved distance" ? "⌒" : sign_of(size_names(), name).value_or("");
  if (has_modifier(dimension, "controlled radius")) sign = "CR";
  if (has_modifier(dimension, "square")) sign = "□";
  if (!dimension.is_angle) text.insert(0, sign);
  if (!dimension.fit.empty()) text += ' ' + dimension.fit;
  if (dimension.lower || dimension.upper) {
    const std::string deviations = deviations_text(dimension);
    text += dimension.fit.empty() ? ' ' + deviations : " (" + deviations + ')';
  }
  if (has_modifier(dimension, "theoretical")) text = '[' + text + ']';
  if (has_modifier(dimension, "auxiliary")) text = '(' + text + ')';
  return text + signs_of(dimension.modifiers, dimension_modifiers());
}

/// "H7". Some files have it all in the first attribute, and some write the grade as "IT7".
std::string fit_of(const Node& fit) {
  constexpr std::size_t longest_piece = 32;
  const std::string variance = abbreviated(trim(fit["form_variance"].text()), longest_piece);
  std::string_view grade = trim(fit["grade"].text());
  if (grade.starts_with("IT")) grade = trim(grade.substr(2));
  if (!variance.empty() && is_digit(variance.back())) grade = {};
  return variance + abbreviated(grade, longest_piece);
}

class DimensionReader {
 public:
  DimensionReader(Links& links, Dimension& dimension)
      : links_(links), dimension_(dimension), instance_(dimension.instance) {}

  void read() {
    dimension_.is_location = instance_.is("dimensional_location");
    dimension_.is_angle = instance_.is("angular_location") || instance_.is("angular_size");
    dimension_.type = dimension_.is_angle ? "angle" : dimension_.name().text();
    for (const Node& tie :
         links_.users(instance_, "dimensional_characteristic_representation", "dimension")) {
      if (tie["representation"]) read_representation(tie["representation"]);
      dimension_.sources.push_back(tie);
    }
    for (const Node& each :
         links_.users(instance_, "plus_minus_tolerance", "toleranced_dimension")) {
      read_range(each["range"]);
      dimension_.sources.push_back(each);
    }
    use_one_unit();
    order_modifiers(dimension_.modifiers, dimension_modifiers());
    dimension_.text = dimension_text(dimension_);
    reach_geometry(links_, {instance_}, dimension_);
  }

 private:
  void read_representation(const Node& representation) {
    dimension_.representations.push_back(representation);
    dimension_.sources.push_back(representation);
    const std::string name = traits::plain_name(representation.of("representation", "name"));
    if (name == "envelope requirement" || name == "independency")
      dimension_.modifiers.push_back(name);
    for (const Node& item : links_.list(representation["items"])) {
      read_item(item);
      for (const Node& element : links_.list(item["item_element"])) read_item(element);
    }
  }

  void read_item(const Node& item) {
    dimension_.sources.push_back(item);
    if (item.is("descriptive_representation_item")) {
      dimension_.notes.push_back(item);
      dimension_.modifiers.push_back(traits::plain_name(item["description"]));
    }
    const std::optional<Quantity> quantity = read_quantity(links_, item, dimension_);
    if (!quantity) return;
    const std::string name = traits::item_name(item);
    const bool is_maximum = name == "upper limit" || quantity->is_qualified("maximum");
    const bool is_minimum = name == "lower limit" || quantity->is_qualified("minimum");
    if (is_maximum) dimension_.maximum = quantity;
    if (is_minimum) dimension_.minimum = quantity;
    if (name != "nominal value" && (is_maximum || is_minimum || dimension_.value)) return;
    dimension_.value = quantity;
    for (const char* const qualifier : {"maximum", "minimum", "average"}) {
      if (quantity->is_qualified(qualifier)) dimension_.modifiers.emplace_back(qualifier);
    }
  }

  void read_range(const Node& range) {
    dimension_.sources.push_back(range);
    if (range.is("limits_and_fits")) {
      dimension_.fit = fit_of(range);
    } else {
      dimension_.lower = read_quantity(links_, range["lower_bound"], dimension_);
      dimension_.upper = read_quantity(links_, range["upper_bound"], dimension_);
    }
  }

  void use_one_unit() {
    const std::vector<const Quantity*> all = dimension_.quantities();
    for (std::optional<Quantity>* each :
         {&dimension_.lower, &dimension_.upper, &dimension_.minimum, &dimension_.maximum}) {
      if (each->has_value()) *each = (*each)->in_unit_of(*all.front());
    }
  }

  Links& links_;
  Dimension& dimension_;
  Node instance_;
};

}  // namespace

std::vector<Dimension> read_dimensions(Links& links) {
  return read_each<Dimension>(links, {"dimensional_size", "dimensional_location"},
                              [&](Dimension& each) { DimensionReader(links, each).read(); });
}

}  // namespace stepdb::pmi
