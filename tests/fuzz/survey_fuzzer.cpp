#include <cstdlib>

#include "fuzz/edits.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/field/datacentre/survey/lights_follower.hpp"
#include "greenveil/survey/window_questions.hpp"
#include "greenveil/vehicle/survey_book.hpp"
#include "support/survey_servers.hpp"

namespace greenveil::test {
namespace {

using namespace two_server;

/// A valid message of each kind, so that small changes reach the depths of each decoder.
struct Samples : SurveyServers {
  Samples() {
    collect({0});
    batch = batch_of({1});
    verdicts = ask_helper(batch);
    add(encode(helper->offer(7)), [](ByteView bytes) { return encode(decode_survey_offer(bytes)); });
    add(leaders_store, [](ByteView bytes) { return encode(decode_window_account(bytes)); });
    add(helpers_store[0], [](ByteView bytes) { return encode(decode_running_sum(bytes)); });

    // A hostile server signs whatever it likes, so these are signed again after they are changed.
    const Closing closing{window.digest(), store_name};
    add_signed(announce(window, keys.signing), keys.signing,
               [this](ByteView bytes) { return announce(open_announcement(bytes, trust), keys.signing); });
    add_signed(changed(decode_batch(batch).invitation, {}), keys.signing, [this](ByteView bytes) {
      return CollectionTerms(CollectionTerms::open(bytes, trust).collection(), keys.signing).message();
    });
    add_signed(sign_closing(closing, keys.signing), keys.signing,
               [this](ByteView bytes) { return sign_closing(open_closing(bytes, trust), keys.signing); });
    add_signed(sign_share({closing, prio3::Vector(3)}, helpers_identity), helpers_identity,
               [this](ByteView bytes) {
                 return sign_share(open_closed_share(bytes, helpers, trust), helpers_identity);
               });

    SurveyBook book(3, 9, "");
    (void)book.try_charge("a", 5, 1e9);
    book.held.push_back({"a", {}, 5, 6, 7});
    Json json = book.to_json();
    json["format_version"] = 3;
    stored = to_text(json, -1);
  }

  void add(Bytes valid, Respell respell) { kinds.emplace_back(std::move(valid), std::move(respell)); }

  void add_signed(Bytes valid, const SigningKey& key, const Respell& respell) {
    valid.resize(valid.size() - sizeof(Signature));
    add(std::move(valid), [&key, respell](ByteView bytes) {
      Bytes respelt = respell(Writer().append(bytes).put(key.sign(bytes)).bytes());
      respelt.resize(respelt.size() - sizeof(Signature));
      return respelt;
    });
  }

  Bytes batch;
  Bytes verdicts;
  Bytes questions = encode(WindowQuestions{{{{{0, 1}, 0, 30}}, 1, 90}, {{1, 2, 3}}});
  std::string lights = R"({"format_version":1,"movements":{"a":6}})";
  std::string stored;
  std::vector<std::pair<Bytes, Respell>> kinds;
};

/// Whether it was taken. Any other way of failing is a fault.
template <typename Refusal = BadMessage>
bool is_taken(const std::function<void()>& take) {
  try {
    take();
    return true;
  } catch (const Refusal&) {
    return false;
  }
}

void check_questions(const Bytes& bytes, Random& lots) {
  (void)is_taken([&] {
    const Questionnaire questionnaire = decode_window_questions(bytes).questionnaire;
    if (questionnaire.cell_for({0, 1e9, 30, 1, 50}, lots) > questionnaire.cells()) std::abort();
  });
}

/// Nothing made without the keys may be accepted.
void check_servers(Samples& samples, const Bytes& edits) {
  const Bytes batch = changed(samples.batch, edits);
  if (batch != samples.batch &&
      is_taken([&] { expect(samples.helper->answer(batch, samples.now_s).has_value(), ""); }))
    std::abort();
  const Bytes verdicts = changed(samples.verdicts, edits);
  if (verdicts != samples.verdicts && is_taken([&] { samples.leader->finish_round(verdicts); })) std::abort();
}

}  // namespace
}  // namespace greenveil::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace greenveil;
  static test::Samples samples;
  const Bytes input(data, data + size);
  // Signing is slow, so each input goes to one kind.
  const auto& [valid, respell] = samples.kinds[size % samples.kinds.size()];
  test::check_one_spelling(respell, input);
  test::check_one_spelling(respell, test::changed(valid, input));
  test::check_questions(test::changed(samples.questions, input), samples.random);
  test::check_servers(samples, input);
  (void)test::is_taken(
      [&] { (void)LightsFollower({"a"}).hear(test::changed(bytes_of(samples.lights), input), 1); });
  (void)test::is_taken<InputError>([&] {
    (void)SurveyBook(3, 9, std::string(text_of(test::changed(bytes_of(samples.stored), input))))
        .try_charge("a", 1, 1e9);
  });
  return 0;
}
