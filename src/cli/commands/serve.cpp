#include <fmt/format.h>

#include "cli/command.hpp"
#include "cli/output/console.hpp"
#include "cli/server/server.hpp"

namespace stepdb::cli {
namespace {

Exit run_serve(const Arguments& arguments, Console& console) {
  constexpr std::uint64_t usual_port = 10303;
  const std::uint64_t port = arguments.number("--port").value_or(usual_port);
  if (port > UINT16_MAX) throw Error(Failure::usage, codes::usage, "--port takes 0 to 65535");
  serve(Site(arguments.text("DB")), static_cast<int>(port), [&](int taken) {
    console.print_line(fmt::format("serving {} at http://127.0.0.1:{}/ until Ctrl-C",
                                   arguments.text("DB"), taken));
    console.flush();
  });
  return Exit::done;
}

}  // namespace

Command serve_command() {
  return {
      "serve",
      Group::questions,
      "Browse a repository in a web browser",
      "It shows the models with their pictures and verdicts, their instances, the schemas and a "
      "box for SQL. It only reads, answers only this machine, and gives way to any import.",
      {"stepdb serve parts.db", "stepdb serve parts.db --port 8080"},
      {repository_argument(),
       option("--port", "N", "The port to listen on (10303 unless given; 0 for any free one)")},
      run_serve};
}

}  // namespace stepdb::cli
