#include "stepdb/files.hpp"

#include <algorithm>
#include <filesystem>

#include "api/connection_pool.hpp"
#include "api/guard.hpp"
#include "base/io/transcoder.hpp"
#include "base/text.hpp"
#include "express/sources.hpp"
#include "rules/validation/validate.hpp"
#include "schemas/schema_library.hpp"
#include "stepdb/repository.hpp"
#include "store/sources/schemas.hpp"
#include "store/writing/import.hpp"
#include "transport/container.hpp"

namespace stepdb {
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
    throw Error(Failure::machine, codes::io, "cannot read: " + error.message(),
                {last_seen.string()});
  if (paths.empty()) {
    throw Error(
        Failure::usage, codes::no_files,
        "this folder has no file named like a model (.stp, .step, .p21, .stpZ, .ifc, .ifczip)",
        {folder});
  }
  std::sort(paths.begin(), paths.end());
  return paths;
}

part21::ReadOptions read_options_of(const FileOptions& given) {
  part21::ReadOptions options{.encoding = given.encoding,
                              .strict = given.is_strict,
                              .encoding_option = given.encoding_option};
  // A mistyped name is told once, before any file is read.
  if (!options.encoding.empty()) static_cast<void>(Transcoder(options.encoding));
  if (!given.short_names.empty()) options.short_names = part21::read_short_names(given.short_names);
  return options;
}

/// A repository, and what it adds to the search for schemas.
struct Destination {
  Destination(const std::shared_ptr<api::ConnectionPool>& pool, const FileOptions& reading,
              const Monitor& monitor)
      : lease(pool, store::Access::create, monitor),
        finder(
            store::with_kept_schemas(schemas::usual_search(reading.schema), lease.connection())) {}

  api::Lease lease;
  schemas::SchemaFinder finder;
};

Report check_file(const Input& file, const std::string& path, const part21::ReadOptions& reading,
                  schemas::SchemaFinder& finder, const ValidationOptions& options,
                  const Monitor& monitor) {
  const Progress progress = api::progress_of(monitor);
  const auto read = [&](const Input& input) {
    const part21::Survey survey = part21::survey(input, reading);
    const schemas::SchemaChoice choice = finder.choose(survey, input.name());
    if (&input == &file) api::notify(monitor, choice.notes);
    return mapping::read_population(input, survey, reading, choice.schema, progress);
  };
  Report report =
      rules::validate(read(file), "", options, progress, [&](const mapping::Population& top) {
        return measure::subject_beside(
            path, top, [&](const std::string& other) { return read(Input::from_file(other)); });
      });
  if (report.measurement) api::notify(monitor, report.measurement->warnings);
  return report;
}

}  // namespace

void Repository::import_files(const std::vector<std::string>& files, const FileOptions& reading,
                              const std::string& name,
                              const std::function<void(const ImportResult&)>& each,
                              const Monitor& monitor) const {
  api::guarded(monitor, [&] {
    const store::ImportOptions options{name, read_options_of(reading), api::progress_of(monitor)};
    // Opened for the first file that exists, so that a mistyped call creates nothing.
    std::optional<Destination> destination;
    for (const std::string& path : files) {
      std::vector<store::Imported> models;
      std::optional<Error> refusal;
      std::optional<Input> input;
      try {
        api::stop_if_asked(monitor);
        input = Input::from_file(path);
        if (!destination)
          destination.emplace(pool_, reading, monitor).lease.pass_on_warnings(monitor);
        models = store::import_models(destination->lease.connection(), *input, destination->finder,
                                      options);
        destination->lease.pass_on_warnings(monitor);
      } catch (const std::exception& exception) {
        api::stop_if_asked(monitor);
        refusal = store::as_error(exception);
        // They speak of changes that were undone.
        if (destination) destination->lease.connection().warnings.clear();
      }
      if (refusal) api::shielded(each)(ImportResult{path, refusal});
      for (store::Imported& imported : models) {
        api::notify(monitor, imported.notes);
        api::shielded(each)(ImportResult{imported.file, std::nullopt, std::move(imported.model),
                                         imported.is_new, std::move(imported.findings)});
      }
      // A fault of the repository or of the call would meet every other file too.
      if (refusal && input && (!destination || refusal->failure() != Failure::refused)) break;
    }
  });
}

void check_files(const std::vector<std::string>& files, const FileOptions& reading,
                 const ValidationOptions& options, const std::function<void(CheckResult)>& each,
                 const Monitor& monitor) {
  api::guarded(monitor, [&] {
    const part21::ReadOptions read_options = read_options_of(reading);
    schemas::SchemaFinder finder(schemas::usual_search(reading.schema));
    const auto give = [&](const std::string& path, const std::string& name, CheckResult result) {
      result.report.model = store::model_name_for(name);
      result.report.file = path;
      api::shielded(each)(std::move(result));
    };
    const auto unless_refused = [&](const std::string& path, const std::function<void()>& work) {
      try {
        api::stop_if_asked(monitor);
        work();
      } catch (const Error& error) {
        api::stop_if_asked(monitor);
        const Diagnostic& cause = error.diagnostic();
        const bool is_schema = !reading.schema.empty() && cause.location.file == reading.schema;
        if (error.failure() == Failure::usage || is_schema) throw;
        give(path, path,
             {error,
              {.findings = {{cause.code, FindingKind::syntax, std::nullopt, cause.location.line,
                             cause.message}}}});
      }
    };
    for (const std::string& path : files) {
      const auto check = [&](const Input& input, const std::string& file) {
        const bool is_root = equal_ignoring_case(file, path + '/' + std::string(archive_root));
        give(file, is_root ? path : file,
             {std::nullopt, check_file(input, file, read_options, finder, options, monitor)});
      };
      unless_refused(path, [&] {
        const Input input = Input::from_file(path);
        if (!model_set_in(input)) return check(input, path);
        for_each_model_in(input, [&](const Input& member) {
          unless_refused(member.name(), [&] { check(member, member.name()); });
        });
      });
    }
  });
}

std::vector<std::string> find_model_files(const std::vector<std::string>& paths) {
  std::vector<std::string> files;
  for (const std::string& given : paths) {
    std::error_code missing;
    if (given == "-" || !fs::is_directory(given, missing)) {
      files.push_back(given);
      continue;
    }
    for (std::string& path : models_in_folder(given)) files.push_back(std::move(path));
  }
  return files;
}

std::vector<std::string> files_read(std::vector<std::string> files, const FileOptions& reading) {
  return api::guarded({}, [&] {
    std::ranges::replace(files, std::string("-"), std::string("/dev/stdin"));
    if (!reading.short_names.empty()) files.push_back(reading.short_names);
    for (const std::string& place : {reading.schema, schemas::user_library_folder()}) {
      std::error_code missing;
      if (fs::is_directory(place, missing)) {
        for (const express::SchemaFile& file : express::scan_folder(place))
          files.push_back(file.path);
      } else if (fs::is_regular_file(place, missing)) {
        for (const express::Source& source : express::gather_file(place))
          files.push_back(source.name);
      }
    }
    return std::move(files);
  });
}

}  // namespace stepdb
