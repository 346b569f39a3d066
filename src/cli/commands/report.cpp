#include "product/report.hpp"

#include "base/io/output_file.hpp"
#include "cli/command.hpp"
#include "cli/output/console.hpp"

namespace stepdb::cli {
namespace {

Exit run_report(const Arguments& arguments, Console& console) {
  const std::string path = output_path(arguments);
  store::Connection repository(arguments.text("DB"), store::Access::read);
  const std::string page =
      product::html_report(repository, repository.model(arguments.text("MODEL")));
  if (path.empty()) {
    console.print(page);
  } else {
    OutputFile file(path, arguments.list("DB"));
    file.write(page);
    file.commit();
  }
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
