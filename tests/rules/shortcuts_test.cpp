#include <fmt/format.h>

#include <random>

#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "rules/shortcuts/match.hpp"
#include "support/catch.hpp"
#include "support/evaluating.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

std::string searches_text() {
  return contents_of(source_path("tests/data/evaluator/searches.exp"));
}

bool has_outline(const express::Schema& schema, const std::string& function,
                 const std::string& outline) {
  const express::Algorithm* found = schema.find(*schema.scopes().front(), function).algorithm;
  return found != nullptr && rules::match_outline(outline, *found).has_value();
}

/// Nodes are #1 to #40, boxes #101 to #108, and shelves #201 to #240. Unless the model is wild,
/// references lead only to lower numbers, and so form no cycle.
class RandomModel {
 public:
  RandomModel(unsigned seed, bool is_wild, bool has_strangers) : random_(seed), is_wild_(is_wild) {
    for (int node = 1; node <= 40; ++node) add_node(node);
    for (int box = 1; box <= 8; ++box) {
      records +=
          fmt::format("#{}=BOX((#{},#{}),#{});#{}=SOURCE(#{});\n", 100 + box, 5 * box - below(2),
                      5 * box - 2 - below(3), 201 + below(3), 150 + box, 100 + box);
    }
    for (int each = 1; each <= 40; ++each) {
      records += fmt::format("#{}=SHELF({});#{}={}LINK(#{},#{});\n", 200 + each, below(3),
                             300 + each, below(3) == 0 ? "" : "FIRM_", each, earlier(each));
    }
    if (has_strangers)
      records += fmt::format("#400=STRANGER(#{},#{});", 1 + below(40), 201 + below(3));
  }

  std::string records;

 private:
  int below(int limit) { return static_cast<int>(random_() % limit); }
  /// The number 999 dangles.
  int earlier(int node) {
    if (is_wild_ && below(12) == 0) return 1 + below(40);
    return node == 1 ? 999 : node - 1 - below(std::min(node - 1, 6));
  }

  void add_node(int node) {
    std::vector<std::string> children;
    for (int count = node == 1 ? 0 : below(3); count > 0; --count) {
      children.push_back(fmt::format("#{}", earlier(node)));
    }
    const std::string list = '(' + join(children, ",") + ')';
    const int sort = node <= 5 ? below(4) : below(5);
    if (sort == 4) {
      records += fmt::format("#{}=PLACER({},#{});\n", node, list,
                             151 + below(is_wild_ ? 8 : (node - 1) / 5));
    } else if (sort == 3) {
      records += fmt::format("#{}=COPY({},#{});\n", node, list, earlier(node));
    } else {
      records += fmt::format("#{}={}({});\n", node, sort == 0 ? "NODE" : "PART", list);
    }
  }

  std::mt19937 random_;
  bool is_wild_;
};

/// Rules that show each search's result, and any doubt about it.
std::string with_rules(std::string text) {
  const auto add = [&](const std::string& entity_end, const std::string& rules) {
    text.insert(text.find(entity_end) + entity_end.size(), " WHERE " + rules);
  };
  add("below : LIST OF node;",
      "bottoms_out(SELF, []); bottoms_out(SELF, [below[1].below[1]]); "
      "SIZEOF(boxes_of(SELF)) = 1; SIZEOF(boxes_around(SELF)) = 1; "
      "SIZEOF(parts_above(SELF, [])) = 1; holds(SELF, below[1].below[1]); NOT holds(below[1], "
      "SELF);");
  add("original : node;", "is_no_copy_of(SELF, original); NOT is_no_copy_of(SELF, original);");
  add("source : source;",
      "nests_upwards(SELF); nests_downwards(boxes_of(SELF), [SELF]); "
      "NOT nests_downwards([], [SELF]);");
  add("contents : SET OF node; shelf : shelf;",
      "NOT is_on(contents[1].below[1], shelf); is_on(contents[2].below[1], shelf);");
  add("upper, lower : node;",
      "rises(SELF, [lower], 'S.FIRM_LINK'); NOT rises(SELF, [], 'S.LINK'); "
      "rises_anyhow(SELF, [lower]); rises_anyhow(SELF, upper.below);");
  return text + R"(
    RULE joins FOR (node, link, shelf, box); WHERE
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(l <* link | l.lower :=: n)) > 3)) = 0;
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(s <* shelf | is_on(n, s) AND (s.height = 1))) > 1)) = 0;
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(m <* node | n IN m.below)) = 0)) < 12;
    END_RULE;)";
}

TEST_CASE("shortcuts change no verdict, on cyclic models and with unknown instances too",
          "[evaluator]") {
  for (const bool has_strangers : {false, true}) {
    const auto schema = inline_schema(with_rules(searches_text()), has_strangers);
    for (unsigned seed = 0; seed < 24; ++seed) {
      const RandomModel model(seed, seed % 2 == 1, has_strangers);
      INFO(model.records);
      const Specimen specimen(schema, step_file(model.records, "S"));
      CHECK(specimen.verdicts({}) == specimen.verdicts({.is_literal = true}));
    }
  }
}

TEST_CASE("shortcuts give the same elements in the same order", "[evaluator]") {
  const auto schema = inline_schema(searches_text());
  for (unsigned seed = 100; seed < 112; ++seed) {
    const RandomModel model(seed, seed % 2 == 1, false);
    const Specimen specimen(schema, step_file(model.records, "S"));
    std::vector<std::string> parts;
    for (int node = 1; node <= 40; ++node) {
      parts.push_back(fmt::format(
          "boxes_of(#{0}), boxes_around(#{0}), parts_above(#{0}, []), with_parts_above(#{0}, []), "
          "QUERY(n <* node | SIZEOF(QUERY(l <* link | (n = l.lower) AND (l.upper :=: #{0}))) > 0), "
          "QUERY(n <* node | SIZEOF(QUERY(m <* node | m IN n.below)) > SIZEOF(USEDIN(#{0}, '')))",
          node));
    }
    const std::string all = '[' + join(parts, ", ") + ']';
    INFO(model.records);
    const std::string quick = specimen.value(all, rules::Options{});
    CHECK(quick.starts_with("[["));
    CHECK(quick == specimen.value(all, {.is_literal = true}));
  }
}

TEST_CASE("shortcuts change no explanation", "[evaluator]") {
  const Specimen specimen(with_rules(searches_text()), RandomModel(3, true, false).records);
  const auto observations = [&](rules::Options options) {
    const rules::Context context(specimen.population(), options);
    rules::Evaluator evaluator(context);
    const express::Entity& link = *context.schema().find_entity("link");
    std::string text;
    for (const part21::Index index : context.extent(link)) {
      for (const auto& each : evaluator.explain(link.where_rules[0], index).observations) {
        text += each.expression + each.value;
      }
    }
    return text;
  };
  CHECK_FALSE(observations({}).empty());
  CHECK(observations({}) == observations({.is_literal = true}));
}

TEST_CASE("a deep assembly with shared parts takes few steps", "[evaluator]") {
  constexpr int levels = 800;  // Within the bound on depth that holds under the sanitizers.
  std::string records = "#1=PART(());#2=BOX((#1),#9);#9=SHELF(1);\n";
  for (int level = 1; level <= levels; ++level) {
    records += fmt::format(
        "#{0}1=COPY((#{1}1,#{1}1),#{1}1);#{0}2=BOX((#{0}4,#{0}5),#9);#{0}3=SOURCE(#{1}2);"
        "#{0}4=PLACER((),#{0}3);#{0}5=PLACER((),#{0}3);#{0}6=LINK(#{0}1,#{1}1);#{0}7=LINK(#{0}1,#{"
        "1}1);\n",
        level, level - 1);
  }
  records += fmt::format("#8=BOX((#{}1),#9);", levels);
  const Specimen specimen(searches_text(), records);
  for (const std::string condition :
       {"l <* link | NOT rises(l, [l.lower], 'S.LINK')",
        "l <* link | NOT rises_anyhow(l, [l.lower])",
        "c <* copy | NOT is_no_copy_of(c, c.original)", "c <* copy | holds(c.original, c)",
        "c <* copy | (boxes_of(c) <> [#8]) OR (boxes_around(c) <> [#8]) OR NOT is_on(c, #9)",
        "c <* copy | NOT bottoms_out(c, [])",
        "b <* box | load_beside(b) + SIZEOF(b.contents) <> 1602",
        "p <* placer | NOT nests_upwards(p)", "p <* placer | NOT nests_downwards(boxes_of(p), [p])",
        "c <* copy | SIZEOF(QUERY(l <* link | l.upper :=: c)) <> 2",
        "c <* copy | SIZEOF(QUERY(l <* link | l.upper :=: l.lower)) > 0",
        "b <* box | SIZEOF(QUERY(o <* USEDIN(b.shelf, '') | SIZEOF(o.contents) = 1)) <> 2"}) {
    INFO(condition);
    const std::string count = "SIZEOF(QUERY(" + condition + "))";
    CHECK(specimen.value(count, {.max_steps = 50 * levels}) == "0");
    CHECK(specimen.value(count, {.is_literal = true, .max_steps = 50 * levels})
              .starts_with("failed"));
  }
}

TEST_CASE("a function that differs from an outline is run as it is written", "[evaluator]") {
  struct Change {
    std::string function, outline, before, after;
  };
  for (const Change& change : std::vector<Change>{
           {"distinct", "as_set", "kept := [];", "kept := [0];"},
           {"distinct", "as_set", "BY 1", "BY 2"},
           {"distinct", "as_set", "SIZEOF(all) > 0", "SIZEOF(all) > 1"},
           {"boxes_of", "holders_of_ancestors", "met + ups[k] + parts", "met + parts"},
           {"boxes_of", "holders_of_ancestors", "some := USEDIN(ups[k], 'S.BOX.CONTENTS')",
            "some := USEDIN(ups[k], 'S.BOX.SHELF')"},
           {"boxes_of", "holders_of_ancestors", "met : SET OF box := []; ups",
            "met : BAG OF box := []; ups"},
           {"rises", "filtered_relations_end", "met + l.upper, kind", "met + l.lower, kind"},
           {"rises", "filtered_relations_end", "kind IN TYPEOF(u)", "u.upper IN met"},
           {"is_no_copy_of", "chain_avoids", "n :=: c", "n = c"}}) {
    INFO(change.after);
    std::string text = searches_text();
    CHECK(has_outline(*inline_schema(text), change.function, change.outline));
    text.replace(text.find(change.before), change.before.size(), change.after);
    CHECK_FALSE(has_outline(*inline_schema(text), change.function, change.outline));
  }
}

TEST_CASE("the searches of every published protocol are recognized", "[evaluator][shared][slow]") {
  if (skipped_without_shared()) return;
  for (const std::string name : {"ap203e1", "ap203e2", "ap209e2", "ap210e3", "ap214e3", "ap238e3",
                                 "ap242e1", "ap242e2", "ap242e3", "ap242e4"}) {
    INFO(name);
    const auto schema = express::compile_or_throw(
        express::gather_file(shared_path("schemas/long/" + name + ".exp")));
    CHECK(has_outline(*schema, "using_representations", "holders_of_ancestors"));
    CHECK(has_outline(*schema, "item_in_context", "is_held_in"));
    CHECK(
        has_outline(*schema, "acyclic_product_definition_relationship", "filtered_relations_end"));
    CHECK(has_outline(*schema, "acyclic_product_category_relationship", "relations_end") ==
          (name != "ap203e2"));
    CHECK(has_outline(*schema, "acyclic_curve_replica", "chain_avoids"));
    CHECK(has_outline(*schema, "acyclic_mapped_representation",
                      name == "ap203e1" || name == "ap214e3" ? "placements_end" : "levels_avoid"));
  }
}

}  // namespace
}  // namespace stepdb::testing
