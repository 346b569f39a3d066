// References and cycles under the published schemas and the built-in core.

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "base/text.hpp"
#include "graph/cycles/cycles.hpp"
#include "graph/neighbours.hpp"
#include "graph/reference_graph.hpp"
#include "schemas/core_schema.hpp"
#include "store/snapshot.hpp"
#include "store/writing/import.hpp"
#include "support/catch.hpp"
#include "support/evaluating.hpp"
#include "support/files.hpp"
#include "support/populations.hpp"
#include "transport/container.hpp"

namespace stepdb::testing {
namespace {

using NumberPairs = std::vector<std::pair<std::uint64_t, std::uint64_t>>;

/// Each reference as used and user, sorted. It knows only strings, comments and "#12".
NumberPairs scan_for_references(const std::string& text) {
  NumberPairs references;
  std::uint64_t user = 0;
  bool is_in_string = false;
  for (std::size_t at = 0, end = text.rfind("END-ISO-10303-21"); at < end; ++at) {
    if (text[at] == '\'') {
      is_in_string = !is_in_string;
    } else if (is_in_string) {
      if (text[at] == '\\' && text.compare(at, 3, "\\S\\") == 0) at += 3;
    } else if (text[at] == '/' && text[at + 1] == '*') {
      at = text.find("*/", at + 2) + 1;
    } else if (text[at] == '#') {
      std::uint64_t number = 0;
      for (; std::isdigit(text[at + 1]) != 0 || std::isspace(text[at + 1]) != 0; ++at) {
        if (std::isdigit(text[at + 1]) != 0) number = 10 * number + (text[at + 1] - '0');
      }
      if (text[at + 1] == '=') {
        user = number;
      } else if (user != 0) {
        references.emplace_back(number, user);
      }
    }
  }
  std::sort(references.begin(), references.end());
  return references;
}

/// The faulty cycles, as "1 2 3; 4 5".
std::string faulty_cycles(const express::Schema& schema, const graph::Skeleton& skeleton) {
  std::vector<std::string> texts;
  for (const graph::Cycle& cycle :
       find_cycles(schema, skeleton, graph::guarded_relations(schema))) {
    if (cycle.kind == CycleKind::intended) continue;
    std::vector<std::string> numbers;
    numbers.reserve(cycle.instances.size());
    for (const graph::Index index : cycle.instances) {
      numbers.push_back(std::to_string(skeleton.instances[index].number));
    }
    texts.push_back(join(numbers, " "));
  }
  return join(texts, "; ");
}

std::string faulty_cycles(const Input& input,
                          const std::shared_ptr<const express::Schema>& schema) {
  const mapping::Population model = population_of(input, schema);
  return faulty_cycles(*schema, {model.instances, graph::references_of(model)});
}

Input file_of(const std::string& records) {
  return Input::from_memory("test.stp", step_file(records));
}

std::shared_ptr<const express::Schema> resource_schemas() {
  const Input input = Input::from_file(shared_path("cases/resources.stp"));
  static const auto resources = schemas::SchemaFinder({.path = shared_path("schemas/resources")})
                                    .choose(part21::survey(input, {}), input.name())
                                    .schema;
  return resources;
}

std::shared_ptr<const express::Schema> core_schema() {
  static const auto core = schemas::compile_core(express::Depth::everything);
  return core;
}

std::string usage(int number, int whole, int part) {
  return fmt::format("#{}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('','',$,#{},#{},$);", number, whole, part);
}

std::string definitions(int count) {
  std::string records;
  for (int i = 1; i <= count; ++i) records += fmt::format("#{}=PRODUCT_DEFINITION('',$,$,$);", i);
  return records;
}

struct CycleCase {
  std::string schemas;  ///< Long forms, "core" and "resources".
  std::string records;
  std::string expected;
};

std::vector<CycleCase> cycle_cases() {
  const std::string protocols = "core ap203e1 ap203e2 ap214e3 ap242e1 ap242e4";
  const std::string step = protocols + " resources";
  const std::string ifc = "ifc2x3 ifc4 ifc4x3";
  const std::string shapes = "#1=REPRESENTATION('',(),$);#2=REPRESENTATION('',(),$);";
  const std::string spaces = "#1=IFCSITE('');#2=IFCBUILDING('');#3=IFCWALL('');";
  const std::string placed =
      "(REPRESENTATION_RELATIONSHIP('','',#2,#1)REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION($)"
      "SHAPE_REPRESENTATION_RELATIONSHIP());";
  const auto both_ways = [&](const char* entity) {
    return shapes + fmt::format("#3={0}('','',#1,#2,$);#4={0}('','',#2,#1,$);", entity);
  };
  return {
      {protocols, definitions(2) + usage(5, 1, 2) + usage(6, 2, 1), "1 5 2 6"},
      {protocols, definitions(1) + usage(5, 1, 1), "1 5"},
      // A part in two sub-assemblies.
      {protocols,
       definitions(4) + usage(5, 1, 2) + usage(6, 1, 3) + usage(7, 2, 4) + usage(8, 3, 4), ""},
      // Only usages must be acyclic.
      {"core ap203e1 ap214e3 ap242e4",
       definitions(2) + usage(5, 1, 2) + "#6=PRODUCT_DEFINITION_RELATIONSHIP('','',$,#2,#1);", ""},
      {"ap242e4",
       definitions(1) + "#2=PRODUCT_DEFINITION_OCCURRENCE('',$,$,#1,$);" + usage(5, 1, 2), "1 5 2"},
      {step, shapes + "#3=SHAPE_REPRESENTATION_RELATIONSHIP('','',#1,#2);#4=" + placed, "1 3 2 4"},
      {"core resources", both_ways("SYMBOL_REPRESENTATION_RELATIONSHIP"), "1 3 2 4"},
      {"core resources", both_ways("PRESENTATION_REPRESENTATION_RELATIONSHIP"), "1 3 2 4"},
      {"core resources",
       "#1=ANNOTATION_OCCURRENCE('',(),$);#2=ANNOTATION_OCCURRENCE('',(),$);"
       "#3=OCCLUSION_PRECEDENCE(#1,#2,$);#4=OCCLUSION_PRECEDENCE(#2,#1,$);",
       "1 3 2 4"},
      {"core resources ap203e1 ap214e3 ap242e4",
       "#1=PRODUCT_CATEGORY('',$);#2=PRODUCT_CATEGORY_RELATIONSHIP('',$,#1,#1);", "1 2"},
      // These three are known only from the schemas' functions.
      {"ap242e1 ap242e4", "#1=SHAPE_ASPECT('',$,$,.T.);#2=ASSEMBLY_JOINT('',$,#1,#1,'',$,$,.T.);",
       "1 2"},
      {"resources", definitions(1) + "#2=PRODUCT_DEFINITION_RELATIONSHIP('','',$,#1,#1);", "1 2"},
      {"resources", "#1=GROUP('',$);#2=GROUP_RELATIONSHIP('',$,#1,#1);", "1 2"},
      {step, "#1=POINT_REPLICA('',#2,$);#2=POINT_REPLICA('',#1,$);", "1 2"},
      {step, "#1=CURVE_REPLICA('',#1,$);", "1"},
      {step, "#1=REPRESENTATION('',(#2),$);#2=MAPPED_ITEM('',#3,$);#3=REPRESENTATION_MAP($,#1);",
       "1 2 3"},
      {"core resources", "#1=FUNCTION_SPACE($,#2,$,$);#2=UNIFORM_PRODUCT_SPACE(#1,2);", "1 2"},
      {ifc, spaces + "#4=IFCRELAGGREGATES('',$,$,$,#1,(#3,#2));#5=IFCRELNESTS('',$,$,$,#2,(#1));",
       "1 4 2 5"},
      {ifc,
       spaces + "#4=IFCRELAGGREGATES('',$,$,$,#1,(#2));"
                "#5=IFCRELCONTAINEDINSPATIALSTRUCTURE('',$,$,$,(#3),#2);",
       ""},
      {ifc, "#1=IFCLOCALPLACEMENT(#2,$);#2=IFCLOCALPLACEMENT(#1,$);", "1 2"},
  };
}

void check_cycle_cases(bool under_core) {
  const auto schema_called = [](std::string_view name) {
    if (name == "core") return core_schema();
    return name == "resources" ? resource_schemas() : long_form(std::string(name));
  };
  for (const CycleCase& test : cycle_cases()) {
    for (const std::string_view name : split(test.schemas, ' ')) {
      if ((name == "core") != under_core) continue;
      INFO(name << ": " << test.records);
      CHECK(faulty_cycles(file_of(test.records), schema_called(name)) == test.expected);
    }
  }
}

void check_stored_model(store::Connection& repository, const StoredModel& model,
                        const Input& input) {
  const store::Snapshot snapshot(repository, model);
  store::InstanceReader reader(repository, model, express::Depth::everything);
  const graph::Skeleton skeleton = graph::skeleton_of(reader);
  NumberPairs stored;
  for (graph::Index used = 0; used < reader.size(); ++used) {
    for (const graph::Edge& edge : graph::references_at(reader, used, Direction::users)) {
      stored.emplace_back(skeleton.instances[used].number, skeleton.instances[edge.from].number);
    }
  }
  std::sort(stored.begin(), stored.end());
  CHECK((stored == scan_for_references(read_start(*unpacked(input), 1 << 23))));
  CHECK(faulty_cycles(reader.schema(), skeleton).empty());
  CHECK(faulty_cycles(input, core_schema()).empty());
}

}  // namespace

TEST_CASE("cycles are found under the built-in core", "[graph]") {
  check_cycle_cases(true);
}

TEST_CASE("cycles are found under the published schemas", "[graph][shared]") {
  if (skipped_without_shared()) return;
  check_cycle_cases(false);
}

TEST_CASE("a guard is known by what it does, not by its name", "[graph]") {
  const auto cycles_under = [](const std::string& name, const std::string& passed_on) {
    const auto schema = inline_schema(fmt::format(R"(
      ENTITY peg; END_ENTITY;
      ENTITY rope; head, tail : peg; END_ENTITY;
      FUNCTION {0}(passed : SET OF peg; r : rope) : BOOLEAN;
        IF r.tail IN passed THEN RETURN (TRUE); END_IF;
        RETURN (SIZEOF(QUERY(next <* USEDIN(r.tail, 'S.ROPE.HEAD') | {0}({1}, next))) > 0);
      END_FUNCTION;)",
                                                  name, passed_on));
    const std::string file = step_file("#1=PEG();#2=PEG();#3=ROPE(#1,#2);#4=ROPE(#2,#1);", "S");
    return faulty_cycles(Input::from_memory("test.stp", file), schema);
  };
  CHECK(cycles_under("is_knotted", "passed + r.tail") == "1 4 2 3");
  CHECK(cycles_under("acyclic_rope", "passed").empty());
}

TEST_CASE("an assembly of 40 levels that each use the next twice has no cycle", "[graph]") {
  std::string records = definitions(41);
  for (int level = 1; level <= 40; ++level) {
    records += usage(100 + level, level, level + 1) + usage(200 + level, level, level + 1);
  }
  CHECK(faulty_cycles(file_of(records), core_schema()).empty());
  const std::string closed = faulty_cycles(file_of(records + usage(300, 41, 1)), core_schema());
  CHECK(split(closed, ' ').size() == 82);
}

TEST_CASE("in real models USEDIN agrees with a plain scan, and no cycle is faulty",
          "[graph][shared][slow]") {
  if (skipped_without_shared()) return;
  std::map<std::string, std::vector<std::string>> files_by_schema;
  for (const TsvRow& row : read_tsv(shared_path("models/MANIFEST.tsv"))) {
    files_by_schema[row.at("schema")].push_back(row.at("file"));
  }
  for (const auto& [schema, files] : files_by_schema) {
    const Scratch scratch;
    store::Connection repository(scratch.path("test.db"), store::Access::create);
    schemas::SchemaFinder finder({.path = shared_path("schemas/long/" + schema + ".exp")});
    for (const std::string& file : files) {
      INFO(file);
      const Input input = Input::from_file(shared_path("models/" + file));
      check_stored_model(repository, import_model(repository, input, finder).model, input);
    }
  }
}

}  // namespace stepdb::testing
