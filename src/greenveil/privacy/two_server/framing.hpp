#pragma once

#include <algorithm>

#include "greenveil/privacy/two_server/messages.hpp"

namespace greenveil::two_server {

/// How each message of one protocol starts: two letters, a version, and a type from `first` to `last`.
template <typename MessageType>
struct Framing {
  std::array<uint8_t, 3> header;
  MessageType first;
  MessageType last;
  const char* wrong_type;  ///< The fault of a message that is not the one expected.

  [[nodiscard]] Writer begin(MessageType type) const {
    Writer writer;
    writer.put(header).put(type);
    return writer;
  }

  [[nodiscard]] std::optional<MessageType> type_of(ByteView message) const {
    if (message.size() <= header.size() || !std::ranges::equal(message.first(header.size()), header))
      return std::nullopt;
    const auto type = static_cast<MessageType>(message[header.size()]);
    return type >= first && type <= last ? std::optional(type) : std::nullopt;
  }

  /// Throws BadMessage if it is of another type, or too long.
  [[nodiscard]] Reader body_of(ByteView message, MessageType type) const {
    expect(type_of(message) == type, wrong_type);
    expect(message.size() <= kMaxRequestBytes, "oversized");
    return Reader(message.subspan(header.size() + sizeof type));
  }
};

}  // namespace greenveil::two_server
