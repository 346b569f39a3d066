#include "graph/picture.hpp"

#include <fmt/format.h>

#include <map>
#include <set>

#include "base/text.hpp"
#include "graph/reference_graph.hpp"
#include "part21/writer.hpp"

namespace stepdb::graph {
namespace {

using part21::Value;
using part21::ValueKind;

constexpr std::size_t longest_line = 36;
constexpr std::size_t most_values = 3;

/// Text for a quoted label, in which Graphviz would expand backslashes and HTML entities.
std::string escaped(std::string_view text) {
  std::string label;
  const std::string line = printable(text);
  for (std::string_view rest = line; !rest.empty();) {
    const char32_t character = take_utf8(rest).value_or(replacement_character);
    // XML forbids these two, and Graphviz would pass them on into an SVG that nothing can read.
    if (character == 0xFFFE || character == 0xFFFF) {
      label += fmt::format("\\\\u{:04x}", static_cast<std::uint32_t>(character));
      continue;
    }
    if (character == '"' || character == '\\') label += '\\';
    append_utf8(label, character);
    if (character == '&') label += "amp;";
  }
  return label;
}

/// A short spelling of a value; "" for one that says nothing, or that arrows already show.
std::string summary_of(const Value& value) {
  switch (value.kind()) {
    case ValueKind::unset:
    case ValueKind::derived:
    case ValueKind::reference:
      return "";
    case ValueKind::string:
      return trim(value.text()).empty() ? "" : fmt::format("'{}'", value.text());
    case ValueKind::real:
      return fmt::format("{:.6g}", value.real());
    case ValueKind::typed:
      return summary_of(value.inner());
    case ValueKind::list: {
      std::string items;
      for (const Value& item : value.items()) {
        const std::string text = summary_of(item);
        if (!text.empty()) items += (items.empty() ? "(" : ", ") + text;
        if (items.size() > longest_line) break;
      }
      return items.empty() ? "" : items + ')';
    }
    default: {
      std::string text;
      part21::write_value(text, value);
      return text;
    }
  }
}

std::string label_of(const mapping::Instance& instance) {
  std::string label = fmt::format("#{} ", instance.number);
  for (const char c : escaped(instance.type->name)) label += c == '+' ? "\\n+ " : std::string(1, c);
  std::set<std::string> shown;
  for (const Value& value : instance.values()) {
    const std::string text = abbreviated(summary_of(value), longest_line);
    if (!text.empty() && shown.insert(text).second) label += "\\n" + escaped(text);
    if (shown.size() == most_values) break;
  }
  return label;
}

/// The neighbours of one instance in one role that were left out.
struct Fold {
  Index instance = 0;
  Direction direction = Direction::uses;
  std::string attribute;
  std::vector<Index> members;
};

class Picture {
 public:
  Picture(store::InstanceReader& reader, Index centre, const PictureOptions& options)
      : reader_(reader), limit_(options.limit), order_{centre}, shown_{centre} {
    std::size_t done = 0;
    for (std::size_t depth = 0; depth < options.depth && done < order_.size(); ++depth) {
      for (const std::size_t end = order_.size(); done < end; ++done) {
        expand(order_[done], Direction::uses);
        expand(order_[done], Direction::users);
      }
    }
  }

  std::string dot() {
    std::string text =
        "digraph neighbourhood {\n"
        "  graph [rankdir=LR, nodesep=0.2, ranksep=0.25];\n"
        "  node [shape=box, style=\"rounded,filled\", fillcolor=\"#eef3f8\", color=\"#5b7083\","
        " fontname=\"Helvetica\", fontsize=11];\n"
        "  edge [color=\"#5b7083\", arrowsize=0.7, fontname=\"Helvetica\", fontsize=9];\n";
    for (const Index index : order_) text += box_and_arrows(index);
    for (std::size_t i = 0; i < folds_.size(); ++i) text += box_and_arrow(folds_[i], i);
    return text + "}\n";
  }

 private:
  const std::string& attribute_of(const Edge& reference) {
    return reader_.identify(reference.from).type->slots[reference.slot].attribute_name;
  }

  void expand(Index instance, Direction direction) {
    std::map<std::string, std::vector<Index>> by_attribute;
    std::set<Index> met;
    for (const Edge& reference : references_at(reader_, instance, direction)) {
      const Index other = far_end(reference, direction);
      if (!shown_.contains(other) && met.insert(other).second) {
        by_attribute[attribute_of(reference)].push_back(other);
      }
    }
    for (const auto& [attribute, others] : by_attribute) {
      // A box that counted a single instance would save nothing.
      const bool folds = limit_ > 0 && others.size() - 1 > limit_;
      const auto rest = folds ? others.begin() + limit_ : others.end();
      order_.insert(order_.end(), others.begin(), rest);
      shown_.insert(others.begin(), rest);
      if (folds) folds_.push_back({instance, direction, attribute, {rest, others.end()}});
    }
  }

  std::string box_and_arrows(Index index) {
    const mapping::Instance instance = reader_.read(index);
    std::string text = fmt::format("  n{} [label=\"{}\"{}];\n", instance.number, label_of(instance),
                                   index == order_.front() ? centre_style : "");
    std::vector<Edge> references;
    append_references(instance, index, references);
    std::map<std::pair<Index, std::uint32_t>, std::size_t> arrows;
    for (const Edge& reference : references) {
      if (shown_.contains(reference.to)) ++arrows[{reference.to, reference.slot}];
    }
    for (const auto& [end, count] : arrows) {
      text += fmt::format("  n{} -> n{} [label=\"{}{}\"];\n", instance.number,
                          reader_.identify(end.first).number,
                          escaped(instance.type->slots[end.second].attribute_name),
                          count > 1 ? fmt::format(" ({} times)", count) : "");
    }
    return text;
  }

  std::string box_and_arrow(const Fold& fold, std::size_t place) {
    std::size_t count = 0;
    for (const Index member : fold.members) count += shown_.contains(member) ? 0 : 1;
    if (count == 0) return "";
    const std::string box = fmt::format("more{}", place);
    const std::string owner = fmt::format("n{}", reader_.identify(fold.instance).number);
    const bool is_used = fold.direction == Direction::uses;
    return fmt::format(
        "  {} [label=\"{} more\", style=\"rounded,dashed\"];\n"
        "  {} -> {} [label=\"{}\", style=dashed];\n",
        box, count, is_used ? owner : box, is_used ? box : owner, escaped(fold.attribute));
  }

  static constexpr std::string_view centre_style = ", fillcolor=\"#ffe9a8\", penwidth=2";

  store::InstanceReader& reader_;
  std::size_t limit_;
  std::vector<Index> order_;  ///< The instances shown, nearest first.
  std::set<Index> shown_;
  std::vector<Fold> folds_;
};

}  // namespace

std::string draw_neighbourhood(store::InstanceReader& reader, Index centre,
                               const PictureOptions& options) {
  return Picture(reader, centre, options).dot();
}

}  // namespace stepdb::graph
