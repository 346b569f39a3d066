#include "cli/output/destination.hpp"

namespace stepdb::cli {
namespace {

Exit run_report(const Arguments& arguments, Console& console) {
  Destination destination(arguments, console);
  destination.write(model_of(arguments).html_report(console.monitor()));
  destination.finish();
  return Exit::done;
}

}  // namespace

Command report_command() {
  return {"report",
          Group::questions,
          "Write one HTML page about a model",
          "The page needs no network and no other file. It opens with the verdict and a 3D view, "
          "in which a "
          "part, a finding or a tolerance lights up when it is chosen. The findings are the "
          "stored ones, so run validate first.",
          {"stepdb report parts.db trolley -o trolley.html"},
          {repository_argument(), model_argument(),
           option("-o,--output", "FILE", "Write here, not to standard output")},
          run_report};
}

}  // namespace stepdb::cli
