#include "cli/output/destination.hpp"

namespace stepdb::cli {
namespace {

Exit run_report(const Arguments& arguments, Console& console) {
  Destination destination(arguments, console);
  destination.write(model_of(arguments).html_report());
  destination.finish();
  return Exit::done;
}

}  // namespace

Command report_command() {
  return {"report",
          Group::questions,
          "Write one HTML page about a model",
          "The page needs no network and no other file. It has the header, seal and hashes, "
          "assembly, parts list, properties, entity counts and findings. The findings are the "
          "stored ones, so run validate first.",
          {"stepdb report parts.db trolley -o trolley.html"},
          {repository_argument(), model_argument(),
           option("-o,--output", "FILE", "Write here, not to standard output")},
          run_report};
}

}  // namespace stepdb::cli
