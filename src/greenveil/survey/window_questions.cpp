#include "greenveil/survey/window_questions.hpp"

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr uint8_t kVersion = 1;

}  // namespace

std::optional<WindowDay> WindowQuestions::day_at(double unix_s) const {
  for (const WindowDay& day : days) {
    if (unix_s >= day.from_s && unix_s < day.to_s) return day;
  }
  return std::nullopt;
}

Bytes encode(const WindowQuestions& questions) {
  Writer writer;
  writer.put(kVersion).put_count(questions.days.size());
  for (const WindowDay& day : questions.days) writer.put(day);
  return writer.append(bytes_of(to_text(to_json(questions.questionnaire), -1))).take();
}

WindowQuestions decode_window_questions(ByteView bytes) {
  Reader reader(bytes);
  expect(reader.get<uint8_t>() == kVersion, "questions of another version");
  WindowQuestions questions;
  questions.days.resize(reader.count(kMaxWindowDays));
  for (WindowDay& day : questions.days) day = reader.get<WindowDay>();
  try {
    questions.questionnaire = questionnaire_from(parse_message(text_of(reader.rest())));
  } catch (const InputError& error) {
    throw BadMessage(error.what());
  } catch (const Json::exception&) {
    throw BadMessage("not a questionnaire");
  }
  return questions;
}

}  // namespace greenveil
