#include <fmt/format.h>

#include <array>
#include <map>
#include <random>

#include "base/text.hpp"
#include "express/compiler.hpp"
#include "express/sources.hpp"
#include "graph/functions/search.hpp"
#include "schemas/core_schema.hpp"
#include "support/catch.hpp"
#include "support/evaluating.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"
#include "support/populations.hpp"

namespace stepdb::testing {
namespace {

std::string searches_text() {
  return contents_of(source_path("tests/data/evaluator/searches.exp"));
}

/// The kind of search that a function is; "" if it is none.
std::string kind_of(const express::Algorithm& function) {
  constexpr std::array<const char*, std::variant_size_v<graph::Search>> names = {
      "conversion", "ancestors", "holders", "holder test", "trail", "goal", "levels"};
  graph::Terms terms;
  const std::optional<graph::Search> search = graph::search_in(function, terms);
  return search ? names.at(search->index()) : "";
}

std::string kind_of(const express::Schema& schema, std::string_view function) {
  for (const express::Algorithm* algorithm : schema.algorithms()) {
    if (algorithm->name == function) return kind_of(*algorithm);
  }
  return "missing";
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
      "SIZEOF(boxes_of(SELF)) = 1; SIZEOF(boxes_around(SELF)) = 1; SIZEOF(distinct(below)) = 1; "
      "SIZEOF(parts_above([], SELF)) = 1; SIZEOF(with_parts_above(SELF, [])) = 2; "
      "holds(SELF, below[1].below[1]); NOT holds(below[1], SELF); "
      "lacks_part(SELF, below[2].below[1]); NOT lacks_part(below[1], SELF); "
      "repeats_below(SELF, []); NOT repeats_below(SELF, below[1].below); rises_to_itself(SELF);");
  add("original : node;", "stems_from(original, SELF); NOT stems_from(SELF, original.original);");
  add("source : source;",
      "places_itself(SELF); unpacks_forever([SELF], boxes_of(SELF)); "
      "NOT unpacks_forever([SELF], []);");
  add("contents : SET OF node; shelf : shelf;",
      "NOT carries(shelf, contents[1].below[1]); carries(shelf, contents[2].below[1]);");
  add("upper, lower : node;",
      "circles('S.FIRM_LINK', [lower], SELF); NOT circles('S.LINK', [], SELF); "
      "sinks(SELF, [upper]); NOT sinks(SELF, upper.below);");
  return text + R"(
    RULE joins FOR (node, link, shelf, box); WHERE
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(l <* link | l.lower :=: n)) > 3)) = 0;
      SIZEOF(QUERY(n <* node | SIZEOF(QUERY(s <* shelf | carries(s, n) AND (s.height = 1))) > 1)) = 0;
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
          "boxes_of(#{0}), boxes_around(#{0}), parts_above([], #{0}), with_parts_above(#{0}, []), "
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
       {"l <* link | circles('S.LINK', [l.lower], l)", "l <* link | NOT sinks(l, [l.upper])",
        "c <* copy | stems_from(c.original, c)", "c <* copy | holds(c.original, c)",
        "c <* copy | NOT lacks_part(c.original, c)", "c <* copy | repeats_below(c, [c])",
        "c <* copy | (boxes_of(c) <> [#8]) OR (boxes_around(c) <> [#8]) OR NOT carries(#9, c)",
        "c <* copy | NOT bottoms_out(c, [])",
        "b <* box | load_beside(b) + SIZEOF(b.contents) <> 1602", "p <* placer | places_itself(p)",
        "p <* placer | unpacks_forever([p], boxes_of(p))",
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

TEST_CASE("a search is recognized by what it does", "[evaluator]") {
  const auto schema = inline_schema(searches_text());
  const std::map<std::string, std::string> kinds = {{"distinct", "conversion"},
                                                    {"parts_above", "ancestors"},
                                                    {"with_parts_above", "ancestors"},
                                                    {"boxes_of", "holders"},
                                                    {"boxes_around", "holders"},
                                                    {"carries", "holder test"},
                                                    {"circles", "trail"},
                                                    {"sinks", "trail"},
                                                    {"repeats_below", "trail"},
                                                    {"unpacks_forever", "trail"},
                                                    {"stems_from", "goal"},
                                                    {"lacks_part", "goal"},
                                                    {"holds", "goal"},
                                                    {"places_itself", "levels"},
                                                    {"rises_to_itself", "levels"},
                                                    {"bottoms_out", ""},
                                                    {"load_beside", ""}};
  for (const auto& [function, kind] : kinds) {
    INFO(function);
    CHECK(kind_of(*schema, function) == kind);
  }
}

TEST_CASE("a function that is nearly a search is not taken for one", "[evaluator]") {
  struct Change {
    std::string function, before, after;
  };
  for (const Change& change : std::vector<Change>{
           {"distinct", "kept : SET OF node := []", "kept : SET OF node := [all[1]]"},
           {"distinct", "kept : SET OF", "kept : SET [0:9] OF"},
           // Some elements are left out, or come in another order.
           {"parts_above", "1 TO SIZEOF(USEDIN(n, ''))", "2 TO SIZEOF(USEDIN(n, ''))"},
           {"parts_above", "SIZEOF(USEDIN(n, ''));", "SIZEOF(USEDIN(n, '')) BY 2;"},
           {"parts_above", "[n] THEN SKIP", "[n] THEN ESCAPE"},
           {"parts_above", "met := met + [up];", ""},
           {"parts_above", "met + parts_above(barred + [n], up)",
            "parts_above(barred + [n], up) + met"},
           {"with_parts_above", "met := met + n;", "met := [n] + met;"},
           {"boxes_of", " := USEDIN(n, 'S.BOX.CONTENTS')", " := []"},
           {"boxes_of", "[k], 'S.BOX.CONTENTS')", "[k], 'S.BOX.SHELF')"},
           {"boxes_around", "with_parts_above(n, [])", "with_parts_above(n, n.below)"},
           {"boxes_around", "around : SET OF", "around : BAG OF"},
           // The parents depend on more than their type.
           {"parts_above", "'S.PART' IN TYPEOF(up)", "SIZEOF(up.below) = 1"},
           {"carries", "'S.PART' IN TYPEOF(u)", "u IN s.boxes"},
           // The visited set is not what is tested, or is used for something else too.
           {"parts_above", "parts_above(barred + [n], up)", "parts_above(barred, up)"},
           {"circles", "met + top", "met + l.lower"},
           {"circles", "met + top", "[top]"},
           {"circles", "kind IN TYPEOF(ups[k])", "SIZEOF(met) < 3"},
           {"sinks", "l.lower IN way", "l.upper IN way"},
           {"holds", "NOT (m IN queue)", "m :<>: top"},
           // The way on depends on more than the key.
           {"circles", "kind IN TYPEOF(ups[k])", "ups[k] :<>: l"},
           {"circles", "circles(kind, met", "circles('S.LINK', met"},
           // The test is another, or comes after the recursion.
           {"stems_from", "wanted :=: n", "wanted = n"},
           {"carries", "0 <> SIZEOF(both)", "1 < SIZEOF(both)"},
           {"lacks_part", "< 1)", "< 2)"},
           {"sinks", "| NOT sinks(d", "| sinks(d"},
           {"stems_from",
            "  IF wanted :=: n THEN RETURN (TRUE); END_IF;\n  IF 'S.COPY' IN TYPEOF(n) THEN RETURN "
            "(stems_from(n.original, wanted)); END_IF;",
            "LOCAL far : BOOLEAN := stems_from(n.original, wanted); END_LOCAL; IF wanted :=: n "
            "THEN RETURN (TRUE); END_IF; RETURN (far);"},
           // It may give up early, or give something other than TRUE or FALSE.
           {"repeats_below", "RETURN (TRUE); END_IF;\n  END_REPEAT",
            "RETURN (TRUE); END_IF; RETURN (FALSE); END_REPEAT"},
           {"stems_from", "wanted)); END_IF;\n  RETURN (FALSE);", "wanted)); END_IF;"},
           {"sinks", "RETURN (FALSE); END_IF;\n  RETURN (SIZEOF(QUERY(d",
            "RETURN (UNKNOWN); END_IF; RETURN (SIZEOF(QUERY(d"},
           // It evaluates something more, which might fail.
           {"circles", "LOCAL top", "LOCAL idle : INTEGER := 1 DIV SIZEOF(met); top"},
           {"stems_from", "IF wanted :=: n", "IF n.below[1] > 0 THEN ; END_IF; IF wanted :=: n"},
           // The worklist is not worked through.
           {"holds", "head := head + 1", "head := head + 2"},
           {"holds", "head : INTEGER := 1", "head : INTEGER := 2"},
           {"holds", "head <= HIINDEX", "head < HIINDEX"},
           {"places_itself", "later := [];", "later := now;"},
           {"places_itself", "later + now[k].source.placed.contents", "later + now[k].below"},
           {"rises_to_itself", "IF now[a].upper.below[a]", "IF now[a].upper.below[b]"}}) {
    INFO(change.function << ": " << change.after);
    std::string text = searches_text();
    const std::size_t place =
        text.find(change.before, text.find("FUNCTION " + change.function + '('));
    REQUIRE(place < text.find("END_FUNCTION", text.find("FUNCTION " + change.function + '(')));
    text.replace(place, change.before.size(), change.after);
    CHECK(kind_of(*inline_schema(text), change.function).empty());
  }
}

TEST_CASE("a search that is still recognized after a change still gives the text's verdicts",
          "[evaluator][slow]") {
  const std::vector<std::pair<std::string, std::string>> changes = {
      {"TRUE", "FALSE"},
      {"FALSE", "TRUE"},
      {"NOT ", ""},
      {"SET OF", "BAG OF"},
      {"LIST OF", "SET OF"},
      {".lower", ".upper"},
      {".below", ".original"},
      {"'S.PART'", "'S.NODE'"},
      {"LINK.LOWER", "LINK.UPPER"},
      {".contents", ".contents[1].below"},
      {".original", ".below[1]"},
      {" > 0", " >= 1"},
      {"[k]", "[1]"}};
  const std::string original = searches_text();
  int compared = 0;
  for (const auto& [before, after] : changes) {
    for (std::size_t place = original.find(before, original.find("FUNCTION"));
         place != std::string::npos; place = original.find(before, place + 1)) {
      const std::size_t name = original.rfind("\nFUNCTION ", place) + 10;
      const std::string function = original.substr(name, original.find('(', name) - name);
      const auto schema = inline_schema(
          with_rules(std::string(original).replace(place, before.size(), after)), true);
      if (kind_of(*schema, function).empty()) continue;
      INFO(function << ": " << before << " at " << place << " becomes " << after);
      ++compared;
      const RandomModel model(compared, true, compared % 2 == 0);
      const Specimen specimen(schema, step_file(model.records, "S"));
      CHECK(specimen.verdicts({}) == specimen.verdicts({.is_literal = true}));
    }
  }
  CHECK(compared > 20);
}

TEST_CASE("the searches of the built-in core are recognized", "[evaluator]") {
  const auto core = schemas::compile_core(express::Depth::everything);
  CHECK(kind_of(*core, "with_users") == "ancestors");
  CHECK(kind_of(*core, "using_representations") == "holders");
  for (const char* function : {"is_mapped_into", "is_within", "descends_from"}) {
    CHECK(kind_of(*core, function) == "goal");
  }
}

TEST_CASE("the searches of every published protocol are recognized", "[evaluator][shared][slow]") {
  if (skipped_without_shared()) return;
  for (const std::string name : {"ap203e1", "ap203e2", "ap209e2", "ap210e3", "ap214e3", "ap238e3",
                                 "ap242e1", "ap242e2", "ap242e3", "ap242e4"}) {
    INFO(name);
    const auto schema = express::compile_or_throw(
        express::gather_file(shared_path("schemas/long/" + name + ".exp")));
    CHECK(kind_of(*schema, "bag_to_set") == "conversion");
    CHECK(kind_of(*schema, "using_items") == "ancestors");
    CHECK(kind_of(*schema, "using_representations") == "holders");
    CHECK(kind_of(*schema, "item_in_context") == "holder test");
    CHECK(kind_of(*schema, "acyclic_mapped_representation") ==
          (name == "ap203e1" || name == "ap214e3" ? "trail" : "levels"));
    CHECK(kind_of(*schema, "acyclic_product_definition_relationship") == "trail");
    CHECK(kind_of(*schema, "acyclic_product_category_relationship") ==
          (name == "ap203e2" ? "missing" : "trail"));
    CHECK(kind_of(*schema, "acyclic_curve_replica") == "goal");
  }
}

/// Eight each of replicas, representations, maps, mapped items, product definitions, usages,
/// categories and their relationships. Most references lead to an earlier one of the eight.
std::string tangled_records(unsigned seed) {
  std::mt19937 random(seed);
  std::string records = "#1=REPRESENTATION_CONTEXT('','');#2=REPRESENTATION_CONTEXT('','');";
  for (unsigned each = 1; each <= 8; ++each) {
    const auto other = [&] { return random() % 6 == 0 ? 1 + random() % 8 : random() % each; };
    const std::array others = {other(), other(), other(), other(), other()};
    records += fmt::format(
        "#1{0}=CURVE_REPLICA('',#1{1},$);#2{0}=REPRESENTATION('',(#1{2},#4{0}),#{6});"
        "#3{0}=REPRESENTATION_MAP(#1{2},#2{3});#4{0}=MAPPED_ITEM('',#3{0},#1{1});"
        "#5{0}=PRODUCT_DEFINITION('',$,$,$);#6{0}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#5{4},#5{"
        "0},$);"
        "#7{0}=PRODUCT_CATEGORY('',$);#8{0}=PRODUCT_CATEGORY_RELATIONSHIP('',$,#7{5},#7{0});\n",
        each, others[0], others[1], others[2], others[3], others[4], 1 + each % 2);
  }
  return records;
}

TEST_CASE("shortcuts change no verdict of the published searches", "[evaluator][shared][slow]") {
  if (skipped_without_shared()) return;
  for (const std::string name : {"ap203e1", "ap214e3", "ap242e4"}) {
    for (unsigned seed = 0; seed < 12; ++seed) {
      const std::string records = tangled_records(seed);
      INFO(name << ": " << records);
      const Specimen specimen(long_form(name), step_file(records));
      CHECK(specimen.verdicts({}) == specimen.verdicts({.is_literal = true}));
      const std::string sets =
          "[using_items(#11, []), using_representations(#11), using_representations(#12)]";
      CHECK(specimen.value(sets).starts_with("[["));
    }
  }
}

}  // namespace
}  // namespace stepdb::testing
