#include <fmt/format.h>

#include <bit>
#include <cmath>
#include <filesystem>
#include <functional>
#include <random>

#include "base/text.hpp"
#include "support/catch.hpp"
#include "support/records.hpp"
#include "support/zoo.hpp"

namespace stepdb::testing {
namespace {

/// Writes random populations of the zoo schema, as text, without the product's writer.
class RandomZoo {
 public:
  /// About `misfit_percent` of the values are of any kind at all.
  RandomZoo(unsigned seed, unsigned misfit_percent) : random_(seed), misfits_(misfit_percent) {}

  std::string records() {
    for (std::uint64_t number = 0; numbers_.size() < 2 * animal_count;) {
      numbers_.push_back(number += 1 + (below(20) == 0 ? below(1ULL << 50) : below(3)));
    }
    std::ranges::shuffle(numbers_, random_);
    std::string text;
    for (std::size_t i = 0; i < numbers_.size(); ++i) {
      text += fmt::format("#{}={};\n", numbers_[i], i < animal_count ? animal() : thing());
    }
    return text;
  }

  std::size_t reference_count() const { return reference_count_; }

 private:
  using Maker = std::string (RandomZoo::*)();
  static constexpr std::size_t animal_count = 150;

  std::uint64_t below(std::uint64_t limit) { return random_() % limit; }
  std::string pick(const std::vector<std::string>& choices) {
    return choices[below(choices.size())];
  }
  std::string one_of(const std::vector<Maker>& makers) {
    return (this->*makers[below(makers.size())])();
  }
  std::string value(Maker maker) { return below(100) < misfits_ ? any_value() : (this->*maker)(); }

  std::string values(const std::vector<Maker>& makers) {
    std::vector<std::string> texts;
    texts.reserve(makers.size());
    for (const Maker maker : makers) texts.push_back(value(maker));
    return '(' + join(texts, ",") + ')';
  }
  template <Maker Item>
  std::string list() {
    return values(std::vector<Maker>(below(4), Item));
  }

  std::string unset() { return "$"; }
  std::string derived() { return "*"; }
  std::string logical() { return pick({".T.", ".F.", ".U."}); }
  std::string diet() { return pick({".GRASS.", ".MEAT.", ".T."}); }
  std::string binary() { return pick({"\"0\"", "\"31\"", "\"0123\"", "\"01E5\""}); }
  std::string integer() {
    return pick(
        {"0", "-1", "9223372036854775807", "-9223372036854775808", std::to_string(below(400))});
  }
  std::string real() {
    const auto any = std::bit_cast<double>(random_());
    return pick({"0.", "-0.", "1.", "0.1", "1.E22", "4.9E-324", "1.7976931348623157E308",
                 "123456789012345678901.", fmt::format("{:.17E}", std::isfinite(any) ? any : 2.5)});
  }
  std::string string() {
    std::string text = "'";
    for (auto count = below(4); count > 0; --count) {
      text += pick({"''", "\\\\", "\"", "12", "1.0", " ", "[1]", "null", "unknown", "#3", ");",
                    "/*", "{\"type\":1}", "\\X\\00", "\\X\\0A", "\\X\\E9", "\\X2\\65E5672C\\X0\\",
                    "\\X4\\0001F600\\X0\\"});
    }
    return text + '\'';
  }
  std::string reference() {
    ++reference_count_;
    return fmt::format("#{}", numbers_[below(animal_count)]);
  }
  std::string dangling() {
    ++reference_count_;
    return "#9223372036854775807";
  }
  std::string number() { return one_of({&RandomZoo::integer, &RandomZoo::real}); }
  std::string real_or_unset() { return one_of({&RandomZoo::real, &RandomZoo::unset}); }
  std::string pair() { return values({&RandomZoo::real_or_unset, &RandomZoo::real_or_unset}); }
  std::string measure() {
    const std::vector<std::pair<std::string, Maker>> choices = {
        {"WEIGHT", &RandomZoo::real},
        {"TALLY", &RandomZoo::integer},
        {"LABEL", &RandomZoo::string},
        {"DIET", &RandomZoo::diet},
        {"TRACK", &RandomZoo::list<&RandomZoo::real>}};
    if (below(6) == 0) return pick({"FLAG(.T.)", "FLAG(.F.)"});
    const auto& [name, maker] = choices[below(choices.size())];
    return name + values({maker});
  }
  std::string herd() { return "HERD(" + list<&RandomZoo::reference>() + ')'; }
  std::string strange() { return "STRANGE" + values({&RandomZoo::number}); }
  std::string anything() {
    return one_of({&RandomZoo::reference, &RandomZoo::measure, &RandomZoo::herd});
  }
  std::string any_value() {
    return one_of({&RandomZoo::unset, &RandomZoo::derived, &RandomZoo::logical, &RandomZoo::diet,
                   &RandomZoo::binary, &RandomZoo::number, &RandomZoo::string, &RandomZoo::anything,
                   &RandomZoo::dangling, &RandomZoo::strange, &RandomZoo::pair,
                   &RandomZoo::list<&RandomZoo::anything>, &RandomZoo::list<&RandomZoo::string>});
  }

  std::string record(const std::string& name, std::vector<Maker> makers) {
    if (below(100) < misfits_) makers.resize(below(makers.size() + 3), &RandomZoo::any_value);
    return (below(400) < misfits_ ? "NO_" + name : name) + values(makers);
  }
  std::string animal() {
    using Z = RandomZoo;
    switch (below(5)) {
      case 0:
        return record("BIRD", {&Z::string, &Z::real, &Z::logical});
      case 1:
        return record("FISH", {&Z::string, &Z::integer, &Z::unset});
      case 2:
        return record("KIWI", {&Z::string, &Z::derived, &Z::logical});
      case 3:
        return record("PENGUIN",
                      {&Z::string, &Z::real, &Z::logical, &Z::integer, &Z::diet, &Z::number});
      default:
        std::string parts = "(KIWI()" + record("BIRD", {&Z::derived, &Z::logical});
        parts += record("NAMED", {&Z::string});
        return parts + record("FISH", {&Z::integer, &Z::diet}) + ')';
    }
  }
  std::string thing() {
    using Z = RandomZoo;
    if (below(3) == 0) return record("NOTE", {&Z::reference, &Z::list<&Z::reference>});
    return record("CRATE", {&Z::list<&Z::pair>, &Z::measure, &Z::anything, &Z::list<&Z::anything>,
                            &Z::reference, &Z::binary, &Z::list<&Z::string>});
  }

  std::mt19937_64 random_;
  unsigned misfits_;
  std::vector<std::uint64_t> numbers_;
  std::size_t reference_count_ = 0;
};

TEST_CASE("Random populations come out of the tables as they went in", "[store]") {
  const unsigned misfit_percent = GENERATE(0, 12);
  const Zoo zoo;
  for (unsigned seed = 1; seed <= 6; ++seed) {
    CAPTURE(seed, misfit_percent);
    RandomZoo random(seed, misfit_percent);
    const std::string name = fmt::format("zoo{}", seed);
    const RunResult imported = zoo.import(name, random.records());
    CAPTURE(imported.err);
    REQUIRE(imported.exit_status == 0);
    stepdb_output({"export", zoo.database, name, "-o", zoo.scratch.path("out.stp")});

    CHECK(first_difference(zoo.scratch.path(name + ".stp"), zoo.scratch.path("out.stp")) == "none");
    CHECK(
        zoo.sql("SELECT count(*) FROM step_ref JOIN step_instance ON _id = source WHERE _model = " +
                std::to_string(seed)) == std::to_string(random.reference_count()));
  }
  // What fits is held by the columns alone, and what does not is reported.
  CHECK((zoo.sql("SELECT count(*) FROM step_verbatim") == "0") == (misfit_percent == 0));
  CHECK((zoo.sql("SELECT count(*) FROM step_finding WHERE kind IN ('attribute', 'entity')") ==
         "0") == (misfit_percent == 0));
  CHECK(zoo.sql("SELECT count(*) FROM crate WHERE NOT json_valid(coalesce(contents, '[]'))") ==
        "0");
}

TEST_CASE("An export is rebuilt from the tables, and --original from the bytes", "[store]") {
  const Zoo zoo;
  zoo.import("one", "/* a remark */ #1=BIRD('wren',0.15,.T.);\n");
  zoo.sql("UPDATE _named SET name = 'robin'");
  CHECK(contains(zoo.command("export", {"one"}).out, "#1=BIRD('robin',0.15,.T.);"));
  CHECK(zoo.command("export", {"one", "--original"}).out ==
        contents_of(zoo.scratch.path("one.stp")));
}

TEST_CASE("An export refuses rows that no import can have written", "[store]") {
  const std::string tampering =
      GENERATE("DELETE FROM _bird", "DELETE FROM step_instance_row WHERE _no = 2",
               "UPDATE _note SET subject = 99", "UPDATE _note SET others = '[1,'",
               "UPDATE _bird SET span = 'wide'", "DELETE FROM step_type");
  CAPTURE(tampering);
  const Zoo zoo;
  zoo.import("one", "#1=BIRD('wren',0.15,.T.);\n#2=NOTE(#1,());\n#3=NOTE(#1,(#1));\n");
  zoo.sql(tampering);
  const RunResult exported = zoo.command("export", {"one", "-o", zoo.scratch.path("out.stp")});
  CHECK(exported.exit_status == 1);
  CHECK(contains(exported.err, "[damaged]"));
  CHECK(!std::filesystem::exists(zoo.scratch.path("out.stp")));
}

TEST_CASE("Real models have the manifest's counts and are exported unchanged", "[store][shared]") {
  if (skipped_without_shared()) return;
  const bool uses_core = GENERATE(false, true);
  const Scratch scratch;
  const std::string database = scratch.path("real.db");
  std::vector<std::string> call = {"import", database, shared_path("models")};
  if (!uses_core) call.insert(call.end(), {"--schema", shared_path("schemas/long")});
  stepdb_output(call);

  const std::vector<TsvRow> manifest = read_tsv(shared_path("models/MANIFEST.tsv"));
  REQUIRE(sqlite_output(database, "SELECT count(*) FROM step_model") ==
          std::to_string(manifest.size()));
  std::map<std::string, std::string> counts;
  const std::string rows =
      sqlite_output(database,
                    "SELECT source_name, (SELECT count(*) FROM step_instance WHERE _id BETWEEN "
                    "first_id AND last_id),"
                    " (SELECT count(*) FROM step_ref WHERE target BETWEEN first_id AND last_id"
                    "  OR -target BETWEEN first_id AND last_id AND target < 0) FROM step_model");
  for (const std::string_view row : split(rows, '\n')) {
    counts.emplace(row.substr(0, row.find('|')), row.substr(row.find('|') + 1));
  }
  for (const TsvRow& row : manifest) {
    const std::filesystem::path source = shared_path("models/" + row.at("file"));
    CAPTURE(source, uses_core);
    // The manifest stops counting this file at a string that ends in \S\''; it has 29 records.
    const bool is_miscounted = source.stem() == "ifc2x3_bricscad_solidus_escape";
    CHECK(counts.at(source.filename()) ==
          (is_miscounted ? "29|30" : row.at("instances") + '|' + row.at("references")));
    stepdb_output({"export", database, source.stem(), "-o", scratch.path("out.stp")});
    CHECK(first_difference(source, scratch.path("out.stp")) == "none");
  }
}

}  // namespace
}  // namespace stepdb::testing
