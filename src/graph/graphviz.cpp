#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>

#include "base/text.hpp"
#include "graph/picture.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::graph {
namespace {

/// A nameless file for one of a child's streams. Unlike a pipe, it cannot block either side.
class Stream {
 public:
  explicit Stream(std::string_view contents = "") : file_(std::tmpfile()) {
    if (!file_ || std::fwrite(contents.data(), 1, contents.size(), file_.get()) < contents.size() ||
        std::fseek(file_.get(), 0, SEEK_SET) != 0) {
      throw system_failure("write a temporary file", "");
    }
  }

  int descriptor() const { return fileno(file_.get()); }

  std::string contents() const {
    std::string text;
    std::array<char, 1 << 16> block{};
    while (true) {
      const ssize_t size = pread(descriptor(), block.data(), block.size(), text.size());
      if (size < 0) throw system_failure("read a temporary file", "");
      if (size == 0) return text;
      text.append(block.data(), size);
    }
  }

 private:
  struct Close {
    void operator()(std::FILE* file) const { std::fclose(file); }
  };

  std::unique_ptr<std::FILE, Close> file_;
};

pid_t start_dot(const Stream& input, const Stream& output, const Stream& errors) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, input.descriptor(), STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, output.descriptor(), STDOUT_FILENO);
  posix_spawn_file_actions_adddup2(&actions, errors.descriptor(), STDERR_FILENO);
  std::string program = "dot";
  std::string format = "-Tsvg";
  const std::array<char*, 3> words = {program.data(), format.data(), nullptr};
  pid_t child = 0;
  const int error = posix_spawnp(&child, words[0], &actions, nullptr, words.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error == ENOENT) {
    throw Error(Failure::machine, codes::no_graphviz,
                "SVG needs the program dot: install Graphviz, or ask for DOT");
  }
  errno = error;
  if (error != 0) throw system_failure("run", program);
  return child;
}

}  // namespace

std::string render_svg(const std::string& dot) {
  const Stream input(dot);
  const Stream output;
  const Stream errors;
  const pid_t child = start_dot(input, output, errors);
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw system_failure("wait for", "dot");
  }
  if (!WIFEXITED(status) || WEXITSTATUS(status) != 0) {
    throw Error(Failure::machine, codes::graphviz_failed,
                "dot failed: " + abbreviated(trim(errors.contents()), 400));
  }
  return output.contents();
}

}  // namespace stepdb::graph
