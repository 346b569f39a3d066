#include "rules/checks/informal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <memory>
#include <numbers>
#include <optional>

#include "graph/search/ancestry.hpp"
#include "mapping/node.hpp"
#include "rules/runtime/model_facts.hpp"
#include "space/placement.hpp"

namespace stepdb::rules {
namespace {

using mapping::Node;

/// What a proposition comes to for one instance: TRUE if there is no outcome.
struct Judgement {
  std::optional<Outcome> outcome;
  std::string message;
};

using Judge = std::function<Judgement(const Node&)>;

/// In radians, between two lines. Their sense does not matter.
double angle_between_lines(const space::Vector& one, const space::Vector& other) {
  return std::atan2(length(cross(one, other)), std::abs(dot(one, other)));
}

Judgement judge_viewport(const Node& image) {
  // Directions are commonly written with six digits or more.
  constexpr double least_angle = 1e-5;
  const Node viewport = image["mapping_target"];
  const Node window =
      image["mapping_source"]["mapping_origin"]["perspective_of_volume"]["view_window"];
  const auto ours = space::transform_of(viewport["placement"], 1);
  const auto theirs = space::transform_of(window["placement"], 1);
  if (!ours || !theirs) return {Outcome::unknown, "the viewport or the window cannot be read"};
  const double angle =
      std::max(angle_between_lines(ours->x, theirs->x), angle_between_lines(ours->y, theirs->y));
  if (angle < least_angle) return {};
  return {Outcome::violated,
          fmt::format("the sides of the viewport #{} are turned by {:.4g} degrees against those of "
                      "the camera's window #{}",
                      viewport.number(), angle * 180 / std::numbers::pi, window.number())};
}

/// Asks whether a mirror is founded wherever a text with its style is.
class MirrorJudge {
 public:
  explicit MirrorJudge(const Context& context)
      : context_(context),
        items_(role_of("representation", "items")),
        ancestry_(context.graph(), context.model_facts().types(), founding_types(), &items_) {}

  Judgement operator()(const Node& style) {
    const Node mirror = style["mirror_placement"];
    if (!mirror) return {Outcome::unknown, "the mirror cannot be read"};
    Contexts founding;
    const bool is_doubtful = add_contexts(founding, mirror);
    for (const Node& assignment : users(style, "presentation_style_assignment")) {
      for (const auto& [space, text] : contexts_styled_by(assignment)) {
        if (founding.contains(space)) continue;
        return {is_doubtful ? Outcome::unknown : Outcome::violated,
                fmt::format("the mirror #{} is in no representation of the context #{}, in which "
                            "the text #{} lies",
                            mirror.number(), node(space).number(), node(text).number())};
      }
    }
    return {};
  }

 private:
  /// Each representation_context, with one item that is founded in it.
  using Contexts = std::map<Index, Index>;

  Node node(Index index) const { return {context_.population(), index}; }

  graph::Role role_of(std::string_view entity, std::string_view attribute) const {
    const express::Entity* found = context_.schema().find_entity(entity);
    return found ? graph::find_role(*found, attribute).value_or(graph::Role()) : graph::Role();
  }

  /// Later editions make a style a founded_item. If that founded its mirror, nothing could fail.
  std::vector<graph::Ancestry::UserType> founding_types() const {
    std::vector<graph::Ancestry::UserType> types(context_.population().types.all().size());
    for (const Index sample : context_.model_facts().samples()) {
      const Node user = node(sample);
      types[user.instance().type->index] = {
          (user.is("representation_item") || user.is("founded_item")) && !user.is("text_style"),
          !user.instance().type->is_known()};
    }
    return types;
  }

  std::vector<Node> users(const Node& used, std::string_view entity) const {
    std::vector<Node> found;
    for (const graph::Link& link : context_.graph().users(used.index())) {
      if (node(link.instance).is(entity)) found.push_back(node(link.instance));
    }
    return found;
  }

  /// Returns whether an instance of an unknown entity might found the item elsewhere too.
  bool add_contexts(Contexts& contexts, const Node& item) {
    if (!item || items_.entity == nullptr) return true;
    const graph::Ancestry::Answer holders = ancestry_.holders(item.index());
    for (const Index holder : holders.instances) {
      if (const Node space = node(holder)["context_of_items"]) {
        contexts.try_emplace(space.index(), item.index());
      }
    }
    return holders.is_doubtful;
  }

  const Contexts& contexts_styled_by(const Node& assignment) {
    const auto [entry, is_new] = by_assignment_.try_emplace(assignment.index());
    if (!is_new) return entry->second;
    for (const Node& styled : users(assignment, "styled_item")) {
      add_contexts(entry->second, styled.of("styled_item", "item"));
    }
    return entry->second;
  }

  const Context& context_;
  graph::Role items_;
  graph::Ancestry ancestry_;
  std::map<Index, Contexts> by_assignment_;
};

struct Proposition {
  std::string_view entity;
  Judge (*make_judge)(const Context&);

  std::string name() const { return rule_name(entity, "ip1"); }
};

/// Those of the third corrigendum to ISO 10303-46:1994.
constexpr std::array<Proposition, 2> propositions = {{
    {"camera_image_3d_with_scale", [](const Context&) -> Judge { return judge_viewport; }},
    {"text_style_with_mirror",
     [](const Context& context) -> Judge {
       return [judge = std::make_shared<MirrorJudge>(context)](const Node& style) {
         return (*judge)(style);
       };
     }},
}};

}  // namespace

std::vector<Demand> informal_propositions_of(const express::Schema& schema) {
  std::vector<Demand> demands;
  for (const Proposition& each : propositions) {
    if (schema.find_entity(each.entity)) demands.push_back({each.name(), FindingKind::shape});
  }
  return demands;
}

void check_informal_propositions(const Workspace& work, const Selection& selection) {
  for (const Proposition& each : propositions) {
    const express::Entity* entity = work.context.schema().find_entity(each.entity);
    if (entity == nullptr || !selection.includes(FindingKind::shape, each.name()) ||
        work.context.extent(*entity).empty()) {
      continue;
    }
    const Judge judge = each.make_judge(work.context);
    for (const Index index : work.context.extent(*entity)) {
      const Node subject(work.context.population(), index);
      Judgement judgement = judge(subject);
      work.tally.count_evaluation();
      if (!judgement.outcome) continue;
      work.tally.add({each.name(), FindingKind::shape, subject.number(), subject.instance().line,
                      std::move(judgement.message), *judgement.outcome, Severity::warning});
    }
  }
}

}  // namespace stepdb::rules
