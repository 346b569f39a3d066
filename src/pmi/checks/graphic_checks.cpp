// How PMI is shown: its graphics, and the saved views that hold them.

#include <fmt/format.h>

#include <unordered_set>

#include "base/text.hpp"
#include "pmi/checks/checks.hpp"
#include "traits/names.hpp"

namespace stepdb::pmi {
namespace {

using IndexSet = std::unordered_set<mapping::Index>;

constexpr std::string_view association = "draughting_model_item_association";

/// A note is a property of the part, of a feature or of other PMI.
bool can_be_presented(const Node& subject) {
  if (subject.is("property_definition")) return !subject.is("product_definition_shape");
  return subject.is("geometric_tolerance") || subject.is("dimensional_size") ||
         subject.is("dimensional_location") || subject.is("datum_feature") ||
         subject.is("datum_target") || subject.is("datum") || subject.is("datum_system") ||
         !subject.instance().type->is_known();
}

void check_presentation_links(const std::vector<Node>& associations, Findings& findings) {
  for (const Node& each : associations) {
    const Node subject = each["definition"];
    if (!subject || can_be_presented(subject) || !is_presentation_link(each)) continue;
    findings.add("pmi_presentation_link", each,
                 fmt::format("a graphic is said to present #{} ({}), which is no tolerance, "
                             "dimension, datum or note",
                             subject.number(), abbreviated(subject.instance().type->name, 80)));
  }
}

class GraphicChecker {
 public:
  GraphicChecker(Links& links, const Pmi& pmi, const Standards& standards, Findings& findings)
      : links_(links), standards_(standards), findings_(findings) {
    for (const Datum& datum : pmi.datums) {
      // A placed target has a place of its own.
      if (!datum.items.empty() || datum.is_target) located_.insert(datum.instance.index());
    }
  }

  void check(const Node& instance) {
    Element graphic;
    links_.start(graphic, instance);
    const std::string_view name = trim(instance.of("representation_item", "name").text());
    if (!name.empty()) graphic.text = quoted_name(name);
    // What is said of a callout may be said of its contents instead, and the other way round.
    std::vector<Node> forms = links_.users(instance, "draughting_callout", "contents");
    const bool is_bare = forms.empty() && !instance.is("draughting_callout");
    for (const Node& each : links_.list(instance["contents"])) forms.push_back(each);
    forms.push_back(instance);

    bool is_in_plane = false;
    bool is_located = false;
    std::vector<Node> subjects;
    for (const Node& form : forms) {
      if (!links_.users(form, "annotation_plane", "elements").empty()) is_in_plane = true;
      if (!links_.strangers(form).empty()) graphic.is_doubtful = true;
      for (const Node& each : links_.users(form, association, "identified_item")) {
        const Node subject = each["definition"];
        is_located = is_located || located_.contains(subject.index());
        subjects.insert(subjects.end(), {subject, subject.of("property_definition", "definition")});
      }
    }
    reach_geometry(links_, std::move(subjects), graphic);
    links_.finish(graphic);

    if (graphic.is_cut) return findings_.add_cut(graphic, "graphic");
    if (is_bare && standards_.is_ap242)
      findings_.add("pmi_graphic_without_callout", graphic, "graphic", "is in no callout");
    if (!is_located) findings_.require_geometry("pmi_graphic_without_geometry", graphic, "graphic");
    if (!is_in_plane)
      findings_.add("pmi_graphic_without_plane", graphic, "graphic", "is in no annotation plane");
  }

 private:
  Links& links_;
  const Standards& standards_;
  Findings& findings_;
  IndexSet located_;
};

void check_view(const SavedView& view, Findings& findings) {
  if (trim(view.instance.of("representation", "name").text()).empty()) {
    findings.add("pmi_view_name", view, "view", "has no name of its own");
  } else if (trim(view.camera["name"].text()).empty()) {
    findings.add("pmi_view_name", view, "view", "has a camera with no name");
  }
  if (std::ranges::none_of(view.instance["items"].items(),
                           [](const Node& item) { return item.is("mapped_item"); }))
    findings.add("pmi_view_without_shape", view, "view", "has no shape mapped into it");
}

void check_view_relationships(const mapping::Extents& extents, const Pmi& pmi, Findings& findings) {
  // Where every draughting_model is a view, there is no global one to be related to.
  if (extents.of("draughting_model").size() == pmi.views.size()) return;
  IndexSet as_first;
  IndexSet as_second;
  for (const Node& each : extents.of("representation_relationship")) {
    if (!each["rep_1"].is("draughting_model") || !each["rep_2"].is("draughting_model")) continue;
    as_first.insert(each["rep_1"].index());
    as_second.insert(each["rep_2"].index());
  }
  for (const SavedView& view : pmi.views) {
    if (as_first.contains(view.instance.index())) continue;
    findings.add("pmi_view_relationship", view, "view",
                 as_second.contains(view.instance.index())
                     ? "is rep_2 of its relationship to the global model, and should be rep_1"
                     : "is not related to the global draughting model");
  }
}

}  // namespace

bool is_presentation_link(const Node& link) {
  return traits::plain_name(link["name"]) == "pmi representation to presentation link";
}

void check_graphics(Links& links, const Pmi& pmi, const Standards& standards, Findings& findings) {
  const std::vector<Node> associations = links.extents().of(association);
  check_presentation_links(associations, findings);
  // Text on leaders, as AP214 had it before these practices, knows of neither planes nor links.
  if (!standards.is_ap242 && associations.empty() && links.extents().of("annotation_plane").empty())
    return;

  std::vector<Node> graphics;
  for (const Node& model : links.extents().of("draughting_model")) {
    if (is_flat_drawing(model)) continue;  // These practices are not about it.
    Element whole;
    links.start(whole, model);
    for (const Node& each : graphics_in(links, model)) graphics.push_back(each);
    links.finish(whole);
    if (whole.is_cut) findings.add_cut(whole, "draughting model");
  }
  order_as_in_file(graphics);
  GraphicChecker checker(links, pmi, standards, findings);
  for (const Node& graphic : graphics) checker.check(graphic);

  for (const SavedView& view : pmi.views) check_view(view, findings);
  check_view_relationships(links.extents(), pmi, findings);
}

}  // namespace stepdb::pmi
