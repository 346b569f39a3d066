#pragma once

#include <chrono>
#include <stdexcept>
#include <string>
#include <string_view>

namespace stepdb::shape {

struct ChannelClosed : std::runtime_error {
  ChannelClosed() : std::runtime_error("the other side has gone") {}
};

struct ChannelSilent : std::runtime_error {
  ChannelSilent() : std::runtime_error("the other side does not answer") {}
};

/// One end of the socket between the library and the module, which it does not own.
class Channel {
 public:
  static constexpr std::chrono::milliseconds for_ever{-1};

  /// `patience` is how long the other side may neither send nor take a byte.
  Channel(int socket, std::chrono::milliseconds patience) : socket_(socket), patience_(patience) {}

  void send(std::string_view message) const;
  std::string receive() const;

 private:
  void write(std::string_view bytes) const;
  std::string read(std::size_t size) const;
  void wait_for(short event) const;

  int socket_;
  std::chrono::milliseconds patience_;
};

}  // namespace stepdb::shape
