#include <filesystem>

#include "shape/sketch.hpp"
#include "support/catch.hpp"
#include "support/process.hpp"

namespace stepdb::testing {
namespace {

TEST_CASE("What the shape checks cannot use is said, never passed", "[shape]") {
  Sketch sketch;
  Cube cube;
  const Sketch::Names faces = cube.exact(sketch);
  const auto put_on = [&](const std::string& surface) {
    sketch.record(faces[0]) = fmt::format("ADVANCED_FACE('',({}),{},.T.)", cube.bounds[0], surface);
    sketch.solid(faces);
  };
  SECTION("a surface of another type") {
    put_on(sketch.add("DUPIN_CYCLIDE_SURFACE('',{},3.,1.,0.5)", sketch.axes({})));
    CHECK(contains(sketch.findings().at(0).message, "dupin_cyclide_surface"));
  }
  SECTION("a surface that is its own basis") {
    const std::string surface = sketch.add("");
    sketch.record(surface) = fmt::format("OFFSET_SURFACE('',{},1.,.F.)", surface);
    put_on(surface);
  }
  SECTION("a surface that is not there") {
    put_on("#9999");
  }
  SECTION("a negative radius") {
    put_on(sketch.add("CYLINDRICAL_SURFACE('',{},-3.)", sketch.axes({})));
  }
  CHECK(sketch.summary() == "unchecked_shape" + faces[0] + "!");
  CHECK_FALSE(sketch.measures().failure.empty());
}

TEST_CASE("A module that is missing, crashes or hangs costs one finding", "[shape]") {
  const Scratch scratch;
  const auto options_for = [&](const std::string& script) {
    const std::string path = scratch.write("module", "#!/bin/sh\n" + script);
    std::filesystem::permissions(path, std::filesystem::perms::owner_all);
    return shape::Options{.module_path = path};
  };
  const std::string greeting = "head -c 8 /dev/zero >&3\n";
  Sketch sketch;
  const std::string solid = sketch.solid(Cube().exact(sketch));
  const auto cause_with = [&](const shape::Options& options, const std::string& place) {
    CHECK(sketch.summary(options) == "unchecked_shape" + place + "!");
    CHECK_FALSE(sketch.measures({}, options).failure.empty());
    return sketch.findings(options).at(0).message;
  };
  CHECK(contains(cause_with({.module_path = scratch.path("none")}, "#0"), "does not start"));
  CHECK(contains(cause_with(options_for("exit 127"), "#0"), "libraries"));
  CHECK(contains(cause_with(options_for(greeting + "kill -SEGV $$"), solid), "signal 11"));
  CHECK(contains(cause_with(options_for(greeting + "echo 'no answer' >&3"), solid), "crashed"));
  shape::Options impatient = options_for(greeting + "exec sleep 1000");
  impatient.patience = std::chrono::seconds(1);
  CHECK(contains(sketch.findings(impatient).at(0).message, "without progress"));
}

TEST_CASE("After a crash, the next body gets a new module", "[shape]") {
  const Scratch scratch;
  const std::string module = scratch.write(
      "module", fmt::format("#!/bin/sh\n[ -e \"$0.ran\" ] && exec '{}' \"$@\"\n"
                            "touch \"$0.ran\"; head -c 8 /dev/zero >&3; kill -ABRT $$",
                            build_path("stepdb-shape")));
  std::filesystem::permissions(module, std::filesystem::perms::owner_all);
  const std::string file = source_path("samples/trolley.step");
  const std::vector<Finding> findings =
      shape::check_shapes(population_of(Input::from_file(file), core_schema()), {},
                          {.threads = 1, .module_path = module});
  REQUIRE(findings.size() == 1);
  CHECK(findings[0].outcome == Outcome::not_evaluated);
}

TEST_CASE("The program itself does not link Open CASCADE", "[shape]") {
  CHECK(contains(run({"ldd", build_path("stepdb-shape")}).out, "libTKernel"));
  CHECK_FALSE(contains(run({"ldd", build_path("stepdb")}).out, "libTK"));
}

}  // namespace
}  // namespace stepdb::testing
