#include "cli/reading_options.hpp"

#include <algorithm>
#include <filesystem>

#include "base/io/encoding.hpp"
#include "express/sources.hpp"
#include "schemas/schema_library.hpp"
#include "transport/container.hpp"

namespace stepdb::cli {
namespace {

namespace fs = std::filesystem;

std::vector<std::string> models_in_folder(const std::string& folder) {
  std::vector<std::string> paths;
  std::error_code error;
  fs::path last_seen = folder;
  for (fs::recursive_directory_iterator entry(folder, error);
       !error && entry != fs::recursive_directory_iterator(); entry.increment(error)) {
    last_seen = entry->path();
    const std::string name = last_seen.filename().string();
    std::error_code broken_link;
    if (name.starts_with('.')) {
      entry.disable_recursion_pending();
    } else if (has_model_extension(name) && (entry->is_regular_file(broken_link) || broken_link)) {
      paths.push_back(last_seen.string());
    }
  }
  if (error)
    throw Error(Failure::machine, "io", "cannot read: " + error.message(), {last_seen.string()});
  if (paths.empty()) {
    throw Error(
        Failure::usage, "no-files",
        "this folder has no file named like a model (.stp, .step, .p21, .stpZ, .ifc, .ifczip)",
        {folder});
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

}  // namespace

Parameter files_argument() {
  return positional("FILE",
                    "A STEP file (plain, gzip or zip), a folder of them, or - for standard input",
                    Parameter::Count::at_least_one);
}

std::vector<std::string> input_paths(const Arguments& arguments) {
  std::vector<std::string> paths;
  for (const std::string& given : arguments.list("FILE")) {
    std::error_code missing;
    if (given == "-" || !fs::is_directory(given, missing)) {
      paths.push_back(given);
      continue;
    }
    for (std::string& path : models_in_folder(given)) paths.push_back(std::move(path));
  }
  return paths;
}

Parameter schema_option(Parameter::Count count) {
  return option("--schema", "PATH",
                "An EXPRESS file to use, or a folder in which to look for the file's schema",
                count);
}

schemas::SchemaSearch schema_search(const Arguments& arguments) {
  return {.path = arguments.text("--schema"), .library = schemas::user_library_folder()};
}

Parameter encoding_option() {
  return option("--encoding", "NAME",
                "The encoding of bytes outside ASCII, such as CP1251 or GBK; guessed by default");
}

Parameter strict_option() {
  return flag("--strict", "Refuse a file that needs any repair");
}

Parameter short_names_option() {
  return option("--short-names", "FILE",
                "A table of long and short entity names, a pair on each line");
}

part21::ReadOptions read_options(const Arguments& arguments) {
  part21::ReadOptions options{.encoding = arguments.text("--encoding"),
                              .strict = arguments.has("--strict")};
  // A mistyped name is told once, before any file is read.
  if (!options.encoding.empty()) static_cast<void>(Transcoder(options.encoding));
  if (arguments.has("--short-names")) {
    options.short_names = part21::read_short_names(arguments.text("--short-names"));
  }
  return options;
}

std::vector<std::string> files_read(const Arguments& arguments, std::vector<std::string> models) {
  std::vector<std::string> files = std::move(models);
  std::ranges::replace(files, std::string("-"), std::string("/dev/stdin"));
  files.push_back(arguments.text("--short-names"));
  const schemas::SchemaSearch search = schema_search(arguments);
  for (const std::string& place : {search.path, search.library}) {
    std::error_code missing;
    if (fs::is_directory(place, missing)) {
      for (const express::SchemaFile& file : express::scan_folder(place))
        files.push_back(file.path);
    } else if (fs::is_regular_file(place, missing)) {
      for (const express::Source& source : express::gather_file(place))
        files.push_back(source.name);
    }
  }
  return files;
}

}  // namespace stepdb::cli
