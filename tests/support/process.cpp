#include "support/process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <stdexcept>

#include "base/text.hpp"
#include "support/files.hpp"
#include "support/paths.hpp"

namespace stepdb::testing {
namespace {

std::string output_of(const RunResult& result, const std::string& call) {
  if (result.exit_status == 0) return result.out;
  throw std::runtime_error(call + " exited with " + std::to_string(result.exit_status) + ":\n" +
                           result.err + abbreviated(result.out, 2000));
}

}  // namespace

RunResult run(const std::vector<std::string>& words, const std::string& standard_input) {
  const Scratch scratch;
  const std::string in = scratch.write("in", standard_input);
  const std::string out = scratch.write("out", "");
  const std::string err = scratch.write("err", "");
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, in.c_str(), O_RDONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, out.c_str(), O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, err.c_str(), O_WRONLY, 0);

  std::vector<char*> argv;
  argv.reserve(words.size() + 1);
  for (const std::string& word : words) argv.push_back(const_cast<char*>(word.c_str()));
  argv.push_back(nullptr);
  pid_t child = 0;
  const int error = posix_spawnp(&child, argv[0], &actions, nullptr, argv.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  int status = 0;
  if (error != 0 || waitpid(child, &status, 0) != child) {
    throw std::runtime_error("cannot run " + words.front());
  }
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), contents_of(out),
          contents_of(err)};
}

RunResult run_stepdb(std::vector<std::string> arguments, const std::string& standard_input) {
  arguments.insert(arguments.begin(), build_path("stepdb"));
  return run(arguments, standard_input);
}

std::string stepdb_output(const std::vector<std::string>& arguments) {
  return output_of(run_stepdb(arguments), "stepdb " + join(arguments, " "));
}

std::string sqlite_output(const std::string& database, const std::string& sql) {
  std::string out = output_of(run({"sqlite3", "-bail", "-init", "/dev/null", database}, sql),
                              abbreviated(sql, 500));
  if (out.ends_with('\n')) out.pop_back();
  return out;
}

bool is_installed(const std::string& program) {
  return run({"sh", "-c", "command -v \"$0\"", program}).exit_status == 0;
}

}  // namespace stepdb::testing
