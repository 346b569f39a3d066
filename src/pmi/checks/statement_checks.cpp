// A file's PMI validation properties say how much the sender had, so that a loss can be noticed.

#include <fmt/format.h>

#include <set>
#include <unordered_map>

#include "base/text.hpp"
#include "pmi/checks/checks.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

/// By the name of a count, what it may come to. Where exporters read the practice in more ways than
/// one, a file may state any of them; the first is the practice's.
using Counts = std::map<std::string, std::vector<std::size_t>, std::less<>>;

/// What a part has.
struct Stock {
  std::size_t locations = 0;
  std::size_t sizes = 0;
  std::size_t tolerances = 0;
  std::size_t composite_frames = 0;
  std::size_t datums = 0;
  std::size_t datums_with_features = 0;
  std::size_t features = 0;
  std::size_t targets = 0;
  std::size_t notes = 0;
  std::size_t views = 0;
  std::size_t views_with_graphics = 0;
  std::set<mapping::Index> graphics;

  Counts counts() const {
    const std::size_t elements = locations + sizes + tolerances + targets;
    return {{"number of dimensional locations", {locations}},
            {"number of dimensional sizes", {sizes}},
            {"number of geometric tolerances", {tolerances}},
            {"number of composite tolerances", {composite_frames}},
            {"number of datums", {datums, datums_with_features}},
            {"number of datum features", {features}},
            {"number of datum targets", {targets}},
            {"number of semantic text notes", {notes}},
            {"number of semantic pmi elements",
             {elements + features + notes, elements + features, elements + datums + notes,
              elements + datums}},
            {"number of annotations", {graphics.size()}},
            {"number of views", {views, views_with_graphics}}};
  }
};

class StatementChecker {
 public:
  StatementChecker(Links& links, const Pmi& pmi, Findings& findings)
      : links_(links), findings_(findings) {
    count_elements(pmi);
    count_features_and_graphics();
  }

  void check(const traits::PropertyLink& link) {
    const Node subject = link.property["definition"];
    Element statement;
    links_.start(statement, link.property);
    for (const Node& item : links_.list(link.representation["items"])) {
      std::string name = traits::item_name(item);
      if (name.empty()) name = traits::plain_name(link.representation["name"]);
      if (name == "datum references") check_datums(subject, item);
      if (name.starts_with("number of ")) check_count(subject, statement, item, name);
    }
    links_.finish(statement);
    if (statement.is_cut) findings_.add_cut(statement, "validation property");
  }

 private:
  void count_elements(const Pmi& pmi) {
    for (const Tolerance& each : pmi.tolerances) {
      tolerances_[each.instance.index()] = &each;
      ++stocks_[each.part].tolerances;
      if (each.line == 2) ++stocks_[each.part].composite_frames;
    }
    for (const Dimension& each : pmi.dimensions)
      ++(each.is_location ? stocks_[each.part].locations : stocks_[each.part].sizes);
    for (const Datum& each : pmi.datums) {
      ++(each.is_target ? stocks_[each.part].targets : stocks_[each.part].datums);
      if (!each.features.empty()) ++stocks_[each.part].datums_with_features;
    }
    for (const SavedView& each : pmi.views) {
      ++stocks_[each.part].views;
      if (!each.items.empty()) ++stocks_[each.part].views_with_graphics;
    }
  }

  void count_features_and_graphics() {
    Element each;
    const auto stock_of = [&](const Node& instance) -> Stock& {
      links_.start(each = {}, instance);
      return stocks_[each.part];
    };
    for (const Node& feature : links_.extents().of("datum_feature")) ++stock_of(feature).features;
    for (const Node& property : links_.extents().of("property_definition")) {
      if (traits::plain_name(property.of("property_definition", "name")) == "semantic text")
        ++stock_of(property).notes;
    }
    for (const Node& model : links_.extents().of("draughting_model")) {
      links_.start(each, model);
      const std::vector<Node> graphics = graphics_in(links_, model);
      graphics_in_[model.index()] = graphics.size();
      Stock& stock = stocks_[part_shown_in(links_.owners(), model)];
      for (const Node& graphic : graphics) stock.graphics.insert(graphic.index());
    }
  }

  /// The graphics that present an element; or, as older files count, all that are tied to it. A
  /// datum is shown by the signs on its features and targets.
  std::vector<std::size_t> graphic_counts(const Node& element) {
    std::vector<Node> subjects = {element};
    if (element.is("datum")) {
      for (const Node& each :
           links_.users(element, "shape_aspect_relationship", "related_shape_aspect"))
        subjects.push_back(each["relating_shape_aspect"]);
    }
    std::vector<Node> presenting;
    std::vector<Node> tied;
    for (const Node& subject : subjects) {
      for (const Node& each :
           links_.users(subject, "draughting_model_item_association", "definition")) {
        for (const Node& graphic : links_.list(each["identified_item"])) {
          tied.push_back(graphic);
          if (is_presentation_link(each)) presenting.push_back(graphic);
        }
      }
    }
    order_as_in_file(presenting);
    order_as_in_file(tied);
    return {presenting.size(), tied.size()};
  }

  Counts counts_of(const Node& subject, const Element& statement) {
    if (subject.is("product_definition_shape") || subject.is("product_definition"))
      return stocks_[statement.part].counts();
    const Node view = subject.is("model_geometric_view") ? subject["rep"] : subject;
    if (const auto found = graphics_in_.find(view.index()); found != graphics_in_.end())
      return {{"number of annotations", {found->second}}};
    if (subject.is("characterized_item_within_representation")) return {};
    Counts counts = {{"number of pmi presentation elements", graphic_counts(subject)}};
    if (const auto found = tolerances_.find(subject.index()); found != tolerances_.end())
      counts["number of datum references"] = {found->second->compartments.size()};
    return counts;
  }

  void check_count(const Node& subject, const Element& statement, const Node& item,
                   const std::string& name) {
    std::optional<double> stated = item["the_value"].real();
    if (!stated) stated = item["value_component"].real();
    if (!stated || !subject) return;
    const Counts counts = counts_of(subject, statement);
    const auto found = counts.find(name);
    if (found == counts.end() || std::ranges::any_of(found->second, [&](std::size_t count) {
          return static_cast<double>(count) == *stated;
        }))
      return;
    Finding& finding =
        findings_.add("pmi_stated_count", item,
                      fmt::format("the {} of #{} is stated as {}, and is {}", name,
                                  subject.number(), plain_number(*stated), found->second.front()));
    findings_.set_part(finding, statement);
  }

  void check_datums(const Node& subject, const Node& item) {
    const auto found = tolerances_.find(subject.index());
    if (found == tolerances_.end() || found->second->is_cut) return;
    const Tolerance& tolerance = *found->second;
    if (!links_.spend(tolerance.compartments.size())) return;
    std::vector<std::string> letters;
    letters.reserve(tolerance.compartments.size());
    for (const Compartment& each : tolerance.compartments)
      letters.push_back(to_lower(each.letters));
    std::string stated = traits::plain_name(item["description"]);
    std::erase(stated, ' ');
    if (stated == join(letters, ",") || (letters.empty() && stated == "none")) return;
    findings_.add("pmi_stated_datums", tolerance, "tolerance",
                  "is stated to have the datums " + quoted_name(item["description"].text()));
  }

  Links& links_;
  Findings& findings_;
  std::map<std::optional<std::size_t>, Stock> stocks_;
  std::unordered_map<mapping::Index, const Tolerance*> tolerances_;
  std::unordered_map<mapping::Index, std::size_t> graphics_in_;  ///< By draughting_model.
};

}  // namespace

bool is_pmi_statement(const traits::PropertyLink& link) {
  return traits::plain_name(link.property.of("property_definition", "name")) ==
         "pmi validation property";
}

void check_statements(Links& links, const Pmi& pmi,
                      const std::vector<traits::PropertyLink>& properties, Findings& findings) {
  StatementChecker checker(links, pmi, findings);
  for (const traits::PropertyLink& link : properties) {
    if (is_pmi_statement(link)) checker.check(link);
  }
}

}  // namespace stepdb::pmi
