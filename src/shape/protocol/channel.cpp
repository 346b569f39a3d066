#include "shape/protocol/channel.hpp"

#include <poll.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <cstring>

namespace stepdb::shape {

void Channel::send(std::string_view message) const {
  const auto size = std::bit_cast<std::array<char, 8>>(std::uint64_t{message.size()});
  write({size.data(), size.size()});
  write(message);
}

std::string Channel::receive() const {
  std::uint64_t size = 0;
  std::memcpy(&size, read(sizeof size).data(), sizeof size);
  return read(size);
}

void Channel::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    // With no SIGPIPE, which would end the caller's process.
    const ssize_t count = ::send(socket_, bytes.data(), bytes.size(), MSG_NOSIGNAL | MSG_DONTWAIT);
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else {
      wait_for(POLLOUT);
    }
  }
}

std::string Channel::read(std::size_t size) const {
  // Memory is taken as bytes arrive, since a module that has gone wrong may announce any size.
  constexpr std::size_t piece = std::size_t{1} << 18U;
  std::string bytes;
  for (std::size_t done = 0; done < size;) {
    bytes.resize(std::min(size, done + piece));
    const ssize_t count = ::recv(socket_, &bytes[done], bytes.size() - done, MSG_DONTWAIT);
    if (count == 0) throw ChannelClosed();
    if (count > 0) {
      done += count;
    } else {
      wait_for(POLLIN);
    }
  }
  return bytes;
}

void Channel::wait_for(short event) const {
  if (errno != EAGAIN && errno != EINTR) throw ChannelClosed();
  pollfd wanted = {socket_, event, 0};
  if (::poll(&wanted, 1, static_cast<int>(patience_.count())) == 0) throw ChannelSilent();
}

}  // namespace stepdb::shape
