#include "greenveil/field/service/http.hpp"

#include <httplib.h>

#include <thread>

#include "greenveil/base/error.hpp"

namespace greenveil {

struct HttpServer::Running {
  httplib::Server server;
  std::thread thread;
};

HttpServer::HttpServer(Address address, const std::vector<Page>& pages)
    : address_(std::move(address)), running_(std::make_unique<Running>()) {
  httplib::Server& server = running_->server;
  server.new_task_queue = [] { return new httplib::ThreadPool(2); };
  server.set_payload_max_length(0).set_keep_alive_max_count(1).set_keep_alive_timeout(1).set_read_timeout(1);
  // The library's default would let two services share a port without a word.
  server.set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  for (const Page& page : pages) {
    server.Get(page.path, [page](const httplib::Request& request, httplib::Response& response) {
      response.set_header("X-Content-Type-Options", "nosniff");
      try {
        response.set_content(page.answer({request.params.begin(), request.params.end()}),
                             page.content_type.c_str());
      } catch (const std::exception& error) {
        response.status = dynamic_cast<const InputError*>(&error) != nullptr ? 400 : 500;
        response.set_content(std::string(error.what()) + "\n", "text/plain");
      }
    });
  }
  const int wanted = address_.port;
  if (wanted == 0) address_.port = server.bind_to_any_port(address_.host);
  if (wanted == 0 ? address_.port < 0 : !server.bind_to_port(address_.host, wanted))
    throw std::runtime_error("cannot listen for HTTP on " + Address{address_.host, wanted}.text());
  running_->thread = std::thread([&server] { server.listen_after_bind(); });
  // A stop before it runs would be missed.
  while (!server.is_running()) std::this_thread::yield();
}

HttpServer::~HttpServer() {
  running_->server.stop();
  running_->thread.join();
}

std::string http_get(const Address& address, const std::string& path) {
  const httplib::Result result = httplib::Client(address.host, address.port).Get(path);
  if (!result || result->status != 200)
    throw std::runtime_error(
        fmt::format("http://{}{} gave {}", address.text(), path, result ? result->body : "no answer"));
  return result->body;
}

}  // namespace greenveil
