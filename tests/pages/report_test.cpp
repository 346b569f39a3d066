#include "base/text.hpp"
#include "product/design.hpp"
#include "support/catch.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

/// Opens the page in headless Chromium, with no network, and returns what `script` says: it calls
/// say(value) for each thing that it wants known.
std::string seen_in_browser(const std::string& page, const std::string& script) {
  const Scratch folder;
  const std::string file = folder.write(
      "page.html", page + "<script>const said = [], say = (value) => said.push(value);\n" + script +
                       "\ndocument.documentElement.textContent = said.join('|');</script>");
  // Chromium's sandbox does not run as root, as CI often does. The page is the test's own.
  const RunResult result =
      run({"timeout", "300", "chromium", "--headless", "--no-sandbox", "--disable-gpu",
           "--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND",
           "--user-data-dir=" + folder.path("profile"), "--dump-dom", "file://" + file});
  const std::size_t begin = result.out.find('>', result.out.find("<html")) + 1;
  if (begin == 0) return "no page: " + result.err;
  return abbreviated(result.out.substr(begin, result.out.rfind("</html>") - begin), 1000);
}

TEST_CASE("A report tells a model's story in one file", "[pages]") {
  const Scratch folder;
  const std::string database = folder.path("parts.db");
  stepdb_output({"import", database, source_path("samples")});
  CHECK(contains(stepdb_output({"report", database, "trolley"}), "has not been validated"));

  stepdb_output({"validate", database, "trolley"});
  stepdb_output({"report", database, "trolley", "-o", folder.path("trolley.html")});
  const std::string page = contents_of(folder.path("trolley.html"));
  for (const std::string& part : std::vector<std::string>{
           "<dd>trolley.step</dd>",
           run({"sha256sum", source_path("samples/trolley.step")}).out.substr(0, 64),
           "(TR-001)</span></summary>", R"(<td class="number">4</td><td>FL-100</td>)",
           "<td>volume</td>", "<td>aluminium</td>", R"(<td class="result" data-result="met">)",
           "<img src=\"data:image/png;base64,iVBOR",
           R"(style="background:#2659bf"></span>#2659bf</td><td>blue</td>)",
           "<td>cartesian_point</td>", "width:100.0%",
           "0 violations, and 0 checks not evaluated, against the built-in core"}) {
    CAPTURE(part);
    CHECK(contains(page, part));
  }
  CHECK(contains(page, "content=\"default-src 'none'; img-src data:;"));
  CHECK_FALSE(contains(page, "<script src"));
  stepdb_output({"bag", database, "trolley", folder.path("bag")});
  CHECK(contents_of(folder.path("bag/data/report.html")) == page);

  CHECK(run_stepdb({"report", database, "trolley", "-o", database}).exit_status == 2);
  CHECK(run_stepdb({"report", database, "trolley", "-o", folder.path("no/x.html")}).exit_status ==
        3);
}

/// The report on a model whose names look like HTML, with more parts than one page of a table.
std::string report_on_markup() {
  const std::string markup = "</script><img src=x>&amp;{0}";
  const Scratch folder;
  Design design;
  for (int i = 10; i < 70; ++i) design.use(markup, markup + std::to_string(i));
  return stepdb_output({"report", design.import_into(folder, "<b>"), "<b>"});
}

TEST_CASE("A file's text stays text in its report", "[pages]") {
  const std::string page = report_on_markup();
  CHECK_FALSE(contains(page, "<img"));
  CHECK_FALSE(contains(page, "<b>"));
  CHECK(contains(page, "&lt;/script&gt;&lt;img src=x&gt;&amp;amp;{0}"));
}

TEST_CASE("A file's text stays text on a table's later pages", "[pages][slow]") {
  if (skipped_unless(is_installed("chromium"), "chromium")) return;
  CHECK(seen_in_browser(report_on_markup(), R"(
    const parts = document.getElementById("parts");
    parts.querySelector("button:last-child").click();
    say(parts.querySelector("tbody").rows[0].cells[1].textContent === "<\/script><img src=x>&amp;{0}60");
    say(document.images.length);)") == "true|0");
}

TEST_CASE("A frame's signs are drawn, and need no font", "[pages][pmi][slow]") {
  if (skipped_unless(is_installed("chromium"), "chromium")) return;
  const Scratch folder;
  stepdb_output({"import", folder.path("parts.db"), source_path("samples/mount.step")});
  CHECK(seen_in_browser(stepdb_output({"report", folder.path("parts.db"), "mount"}), R"(
    const frame = [...document.querySelectorAll("td.frame")].pop();
    say([...frame.querySelectorAll("i")].map((sign) => sign.textContent).join(" "));
    say([...frame.querySelectorAll("path")].every((path) => path.getBBox().width > 10));)") ==
        "⌖ ⓂM ⓂM ⓂM|true");
}

TEST_CASE("A report with 100,000 findings can be paged and filtered", "[pages][slow]") {
  if (skipped_unless(is_installed("chromium"), "chromium")) return;
  const Scratch folder;
  Design design;
  for (int i = 0; i < 100'000; ++i) design.add("DIRECTION('',(0.,0.,0.))");
  const std::string database = design.import_into(folder, "faulty");
  REQUIRE(run_stepdb({"validate", database, "faulty"}).exit_status == 1);

  CHECK(seen_in_browser(stepdb_output({"report", database, "faulty"}), R"(
    say(document.querySelectorAll("*").length < 5000);
    const rule = [...document.querySelectorAll(".rule")].find(
        (each) => each.querySelector("code").textContent === "direction.wr1");
    const [filter, position, previous, next] = rule.querySelector(".pages").children;
    const look = () => say(position.textContent + " " + rule.querySelector("td").textContent);
    look();
    next.click();
    look();
    previous.click();
    look();
    filter.value = "#100999";
    filter.dispatchEvent(new Event("input"));
    look();)") ==
        "true|1 to 50 of 100000 #1000|51 to 100 of 100000 #1050|1 to 50 of 100000 #1000|"
        "1 to 1 of 1 #100999");
}

}  // namespace
}  // namespace stepdb::testing
