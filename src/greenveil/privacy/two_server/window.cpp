#include "greenveil/privacy/two_server/window.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/privacy/secure/messages.hpp"
#include "greenveil/privacy/secure/noise.hpp"

namespace greenveil::two_server {

Digest Window::digest() const {
  Writer writer;
  put_window(writer, *this);
  return digest_of(writer.bytes());
}

void validate(const Window& window) {
  require_range("a survey's epsilon", from_micro(window.price), kLeastEpsilon, kMostEpsilon);
  require_range("the number of a survey's cells", static_cast<double>(window.cells), 1, kMaxWindowCells);
  if (window.junction.size() > kMaxJunctionIdBytes || window.questions.size() > kMaxQuestionBytes)
    reject("a survey's questions are past the limit of {} bytes, or its junction's id is too long",
           kMaxQuestionBytes);
}

void put_window(Writer& writer, const Window& window) {
  writer.put_count(window.junction.size()).append(bytes_of(window.junction));
  writer.put(window.id).put(window.closes_s).put(window.price).put_count(window.cells);
  writer.put_count(window.questions.size()).append(window.questions);
}

Window get_window(Reader& reader) {
  Window window{std::string(text_of(reader.view(reader.count(kMaxJunctionIdBytes)))), reader.get<Digest>(),
                reader.get<uint32_t>(), reader.get<MicroEpsilon>(), reader.count(kMaxWindowCells)};
  const ByteView questions = reader.view(reader.count(kMaxQuestionBytes));
  window.questions.assign(questions.begin(), questions.end());
  try {
    validate(window);
  } catch (const InputError& error) {
    throw BadMessage(error.what());
  }
  return window;
}

std::vector<int64_t> draw_window_noise(const Window& window, Random& random) {
  const NoiseShare whole(window.price, 1, 1);
  std::vector<int64_t> noise(window.cells);
  for (int64_t& value : noise) value = whole.draw(random);
  return noise;
}

}  // namespace greenveil::two_server
