// stepdb-shape: answers the library's questions about bodies. protocol/protocol.hpp says how.

#include <sys/prctl.h>
#include <sys/resource.h>

#include <chrono>
#include <csignal>
#include <cstdio>
#include <string_view>

#include "shape/occt/jobs.hpp"
#include "shape/protocol/channel.hpp"

namespace stepdb::shape::occt {
namespace {

void answer_one(const Channel& channel) {
  Question question;
  Body body;
  decode(channel.receive(), question, body);
  using Clock = std::chrono::steady_clock;
  Answer answer;
  Workpiece work(body, answer, [&, last = Clock::now()]() mutable {
    if (Clock::now() - last < std::chrono::milliseconds(100)) return;
    channel.send("");
    last = Clock::now();
  });
  using Job = Question::Job;
  if (question.job == Job::check) check(work, question.enclosing_shells);
  if (question.job == Job::measure) measure(work, question.placements);
  if (question.job == Job::mesh) mesh(work, question.fineness);
  if (question.job == Job::draw) draw(work, question.curves, question.fineness);
  channel.send(encode(answer));
}

}  // namespace
}  // namespace stepdb::shape::occt

int main(int count, char** arguments) {
  using namespace stepdb::shape;
  if (count != 2 || std::string_view(arguments[1]) != protocol_name) {
    static_cast<void>(std::fputs("stepdb-shape is a part of stepdb, which starts it\n", stderr));
    return 2;
  }
  // An endless loop ends with the caller, and a crash leaves no file behind. Ctrl-C is the caller's
  // to act on: here it would look like a crash.
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  const rlimit no_core = {};
  setrlimit(RLIMIT_CORE, &no_core);
  static_cast<void>(std::signal(SIGINT, SIG_IGN));
  try {
    const Channel channel(module_socket, Channel::for_ever);
    channel.send("");
    for (;;) occt::answer_one(channel);
  } catch (const ChannelClosed&) {
    return 0;
  } catch (...) {
    return 1;
  }
}
