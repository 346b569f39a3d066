#include "cli/server/server.hpp"

#include <fmt/format.h>
#include <httplib.h>
#include <unistd.h>

#include <csignal>

#include "base/text.hpp"
#include "stepdb/base/diagnostic.hpp"

namespace stepdb::cli {
namespace {

constexpr const char* loopback = "127.0.0.1";

bool names_this_server(const std::string& authority, int port) {
  return std::ranges::any_of(std::array{loopback, "localhost"}, [&](const char* host) {
    return equal_ignoring_case(authority, fmt::format("{}:{}", host, port)) ||
           (port == 80 && equal_ignoring_case(authority, host));
  });
}

/// Any page in the user's browser can send requests here, also under a name of its own that it has
/// pointed at this machine. Only a link that the user follows may come from elsewhere, and none
/// that runs SQL.
bool is_from_this_site(const httplib::Request& request, int port) {
  if (request.get_header_value_count("Host") != 1 ||
      !names_this_server(request.get_header_value("Host"), port))
    return false;
  constexpr std::string_view scheme = "http://";
  for (const auto& [name, origin] : request.headers) {
    if (!equal_ignoring_case(name, "Origin")) continue;
    if (!origin.starts_with(scheme) || !names_this_server(origin.substr(scheme.size()), port))
      return false;
  }
  const std::string site = request.get_header_value("Sec-Fetch-Site");
  return (site != "cross-site" && site != "same-site") ||
         (request.get_header_value("Sec-Fetch-Dest") == "document" &&
          request.path.find("/sql") == std::string::npos);
}

SitePage page_for(const httplib::Request& request, const Site& site, int port) {
  const auto refusal = [](int status, const std::string& text) {
    return SitePage{status, "text/plain; charset=utf-8", text + '\n'};
  };
  if (!is_from_this_site(request, port))
    return refusal(403, fmt::format("This server answers only at http://{}:{}/", loopback, port));
  if (request.method != "GET" && request.method != "HEAD")
    return refusal(405, "This server only reads.");
  if (!request.ranges.empty()) return refusal(416, "This server sends only whole pages.");
  return site.page(request.path, {request.params.begin(), request.params.end()});
}

void send(SitePage page, httplib::Response& response) {
  response.status = page.status;
  if (page.status == 405) response.set_header("Allow", "GET, HEAD");
  if (page.status == 503) {
    for (const char* header : {"Retry-After", "Refresh"}) response.set_header(header, "2");
  }
  if (!page.file_name.empty())
    response.set_header("Content-Disposition", "attachment; filename=\"" + page.file_name + '"');
  if (page.status == 416) return;
  // httplib would compress a plain body with Brotli, for seconds, to save nothing on loopback.
  const std::size_t size = page.body.size();
  response.set_content_provider(
      size, page.media_type,
      [body = std::move(page.body)](std::size_t offset, std::size_t length,
                                    httplib::DataSink& sink) {
        return offset + length <= body.size() && sink.write(body.data() + offset, length);
      });
}

}  // namespace

void serve(const Site& site, int port, const std::function<void(int)>& on_listening) {
  // Thumbnails that wait their turn must not keep a page waiting too.
  constexpr std::size_t threads = 32;
  httplib::Server server;
  server.new_task_queue = [] { return new httplib::ThreadPool(threads); };
  // Without this, httplib would share a port that is taken.
  server.set_socket_options([](int socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  server.set_tcp_nodelay(true);
  server.set_default_headers({{"Content-Security-Policy", Site::security_policy()},
                              {"X-Content-Type-Options", "nosniff"},
                              {"Cross-Origin-Resource-Policy", "same-origin"},
                              {"Referrer-Policy", "same-origin"},
                              {"Cache-Control", "no-cache"}});
  // A refused request's body is never read, and must not be taken for the next request.
  server.set_keep_alive_max_count(1);
  server.set_pre_routing_handler([&](const httplib::Request& request, httplib::Response& response) {
    send(page_for(request, site, port), response);
    return httplib::Server::HandlerResponse::Handled;
  });

  server.set_error_handler(
      httplib::Server::HandlerWithResponse([](const auto&, httplib::Response& response) {
        if (response.status != 414) return httplib::Server::HandlerResponse::Unhandled;
        response.set_content(
            "This is too long for an address, which holds 8 kB. Use 'stepdb query' for it.\n",
            "text/plain");
        return httplib::Server::HandlerResponse::Handled;
      }));

  const int asked = port;
  port = asked == 0                             ? server.bind_to_any_port(loopback)
         : server.bind_to_port(loopback, asked) ? asked
                                                : -1;
  if (port < 0) {
    throw Error(Failure::machine, codes::io,
                fmt::format("cannot listen on port {}; choose another with --port", asked));
  }
  // Nothing is being written, so there is nothing to finish.
  for (const int signal : {SIGINT, SIGTERM}) std::signal(signal, [](int) { _exit(0); });
  on_listening(port);
  if (!server.listen_after_bind())
    throw Error(Failure::machine, codes::io, "the server has failed");
}

}  // namespace stepdb::cli
