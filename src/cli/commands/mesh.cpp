#include <fmt/format.h>

#include <filesystem>

#include "base/text.hpp"
#include "cli/output/destination.hpp"

namespace stepdb::cli {
namespace {

MeshOptions mesh_options_of(const Arguments& arguments) {
  const std::string extension =
      to_lower(std::filesystem::path(arguments.text("--output")).extension().string());
  if (extension != ".glb" && extension != ".stl" && extension != ".png")
    throw Error(Failure::usage, codes::usage,
                "--output takes a file that ends in .glb, .stl or .png");
  MeshOptions options{extension == ".glb"   ? MeshFormat::glb
                      : extension == ".stl" ? MeshFormat::stl
                                            : MeshFormat::png};
  if (!arguments.has("--size")) return options;
  const std::string size = to_lower(arguments.text("--size"));
  const std::vector<std::string_view> sides = split(size, 'x');
  if (options.format != MeshFormat::png || sides.size() != 2)
    throw Error(Failure::usage, codes::usage, "--size is for a picture, as in 800x600");
  const auto pixels = [](std::string_view side) {
    return static_cast<int>(std::min<std::uint64_t>(parse_unsigned(side).value_or(0), INT32_MAX));
  };
  options.width = pixels(sides[0]);
  options.height = pixels(sides[1]);
  return options;
}

Exit run_mesh(const Arguments& arguments, Console& console) {
  const MeshOptions options = mesh_options_of(arguments);
  const Model model = model_of(arguments);
  Destination destination(arguments, console);
  const MeshSummary summary = model.write_mesh(
      options, [&](std::string_view bytes) { destination.write(bytes); }, console.monitor());
  destination.finish();
  console.report_all(summary.warnings);
  console.print_line(fmt::format("wrote {} to {}: {} of {}", model.stored().label(),
                                 arguments.text("--output"), counted(summary.triangles, "triangle"),
                                 counted(summary.parts, "part")));
  return Exit::done;
}

}  // namespace

Command mesh_command() {
  return {
      "mesh",
      Group::questions,
      "Write a model's shape as glTF, STL or a picture",
      "The file's ending chooses the format. glTF has the assembly tree, names and colours, in "
      "metres; STL is in millimetres. Each face that cannot be meshed is reported. Exits with 1 "
      "if there is nothing to draw.",
      {"stepdb mesh parts.db trolley -o trolley.glb", "stepdb mesh parts.db flange -o flange.stl",
       "stepdb mesh parts.db trolley -o trolley.png --size 800x600"},
      {repository_argument(), model_argument(),
       option("-o,--output", "FILE", "A file that ends in .glb, .stl or .png",
              Parameter::Count::one),
       option("--size", "WxH", "A picture's size in pixels (1600x1200 unless given)")},
      run_mesh};
}

}  // namespace stepdb::cli
