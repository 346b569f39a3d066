#include "shape/module.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <filesystem>
#include <system_error>
#include <vector>

#include "base/text.hpp"
#include "shape/protocol/channel.hpp"

namespace stepdb::shape {
namespace {

/// Empty if there is none.
std::string find_module() {
  namespace fs = std::filesystem;
  if (const char* chosen = std::getenv("STEPDB_SHAPE_MODULE")) return chosen;
  std::error_code ignored;
  // Beside the program. One that only uses the library finds it through stepdb's own.
  std::vector<fs::path> folders = {fs::read_symlink("/proc/self/exe", ignored).parent_path(),
                                   STEPDB_INSTALLED_PROGRAM_FOLDER};
  if (const char* path = std::getenv("PATH")) {
    for (const std::string_view folder : split(path, ':')) folders.emplace_back(folder);
  }
  for (const fs::path& folder : folders) {
    for (const fs::path& path :
         {folder / "stepdb-shape", folder / STEPDB_MODULE_FROM_PROGRAM / "stepdb-shape"}) {
      if (path.is_absolute() && fs::exists(path, ignored)) return path;
    }
  }
  return "";
}

/// Returns an errno value, or 0.
int spawn(std::string path, int socket, pid_t& process) {
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, socket, module_socket);
  // Open CASCADE prints its opinions.
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
  }
  std::string protocol = protocol_name;
  const std::array<char*, 3> arguments = {path.data(), protocol.data(), nullptr};
  const int error =
      posix_spawn(&process, path.c_str(), &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

Answer Module::ask(const Question& question, const Body& body) {
  if (process_ == 0 && why_missing_.empty()) start();
  if (!why_missing_.empty()) throw ModuleMissing(why_missing_);
  const std::string asked = encode(question, body);
  try {
    const Channel channel(socket_, options_.patience);
    channel.send(asked);
    std::string bytes;
    while (bytes.empty()) bytes = channel.receive();
    Answer answer;
    decode(bytes, answer);
    return answer;
  } catch (const ChannelSilent&) {
    stop();
    throw ModuleFailure(fmt::format("Open CASCADE was stopped after {} s without progress",
                                    std::chrono::duration<double>(options_.patience).count()));
  } catch (const std::exception&) {
    throw ModuleFailure("Open CASCADE crashed on it, with " + stop());
  }
}

void Module::start() {
  const std::string path = options_.module_path.empty() ? find_module() : options_.module_path;
  if (path.empty()) {
    why_missing_ = "the shape module, stepdb-shape, is not installed";
    return;
  }
  std::string cause;
  std::array<int, 2> ends = {};
  if (::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) != 0) {
    cause = std::generic_category().message(errno);
  } else {
    socket_ = ends[0];
    const int error = spawn(path, ends[1], process_);
    ::close(ends[1]);
    if (error != 0) cause = std::generic_category().message(error);
  }
  try {
    if (cause.empty() && Channel(socket_, options_.patience).receive().empty()) return;
  } catch (const std::runtime_error&) {
    cause = "it lacks Open CASCADE's libraries, or is of another release";
  }
  stop();
  why_missing_ = fmt::format("the shape module, stepdb-shape, does not start: {}", cause);
}

std::string Module::stop() {
  int status = 0;
  if (process_ != 0) {
    ::kill(process_, SIGKILL);
    while (::waitpid(process_, &status, 0) < 0 && errno == EINTR) {
    }
  }
  if (socket_ >= 0) ::close(socket_);
  process_ = 0;
  socket_ = -1;
  return WIFSIGNALED(status) ? fmt::format("signal {}", WTERMSIG(status))
                             : fmt::format("exit status {}", WEXITSTATUS(status));
}

}  // namespace stepdb::shape
