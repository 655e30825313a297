#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "greenveil/field/service/address.hpp"

namespace greenveil {

using Parameters = std::map<std::string, std::string>;

/// `answer` runs on another thread. An InputError from it becomes status 400.
struct Page {
  std::string path;
  std::string content_type;
  std::function<std::string(const Parameters&)> answer;
};

/// Serves read-only pages while it lives.
class HttpServer {
 public:
  /// Port 0 takes any free one. Throws std::runtime_error if it cannot listen.
  HttpServer(Address address, const std::vector<Page>& pages);
  ~HttpServer();

  [[nodiscard]] const Address& address() const { return address_; }

 private:
  struct Running;
  Address address_;
  std::unique_ptr<Running> running_;
};

/// Throws std::runtime_error unless the status is 200.
[[nodiscard]] std::string http_get(const Address& address, const std::string& path);

}  // namespace greenveil
