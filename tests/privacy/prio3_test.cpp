#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <boost/multiprecision/cpp_int.hpp>

#include "greenveil/base/json.hpp"
#include "greenveil/privacy/prio3/histogram.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil::prio3 {
namespace {

using Big = boost::multiprecision::uint512_t;

const Big kModulus = (Big(1) << 66) * 4611686018427387897 + 1;

Big number_of(Field element) {
  const Field::Encoded bytes = element.encode();
  Big number;
  import_bits(number, bytes.begin(), bytes.end(), 8, false);
  return number;
}

std::optional<Field> element_of(const Big& number) {
  Field::Encoded bytes{};
  export_bits(number, bytes.begin(), 8, false);
  return Field::decode(bytes);
}

void expect_agreement(const Big& first, const Big& second) {
  const Field left = element_of(first).value();
  const Field right = element_of(second).value();
  EXPECT_EQ(number_of(left + right), (first + second) % kModulus);
  EXPECT_EQ(number_of(left - right), (first + kModulus - second) % kModulus);
  EXPECT_EQ(number_of(left * right), first * second % kModulus);
}

TEST(Field128, AgreesWithLongArithmeticAtTheEdgesOfItsWordsAndBetween) {
  std::vector<Big> numbers;
  const Big two_to_128 = (Big(1) << 128) % kModulus;
  const Big over_two_to_128 = powm(two_to_128, kModulus - 2, kModulus);
  for (const Big& edge : {Big(0), Big(1) << 64, Big(1) << 127, kModulus - (Big(1) << 64), two_to_128}) {
    for (const int step : {0, 1, 2}) {
      numbers.push_back((edge + kModulus + step - 1) % kModulus);
      // The element that is held as those words.
      numbers.push_back(numbers.back() * over_two_to_128 % kModulus);
    }
  }
  Random random(1, "field");
  while (numbers.size() < 60) numbers.push_back(((Big(random.bits()) << 64) + random.bits()) % kModulus);
  for (const Big& first : numbers) {
    for (const Big& second : numbers) expect_agreement(first, second);
  }
  EXPECT_FALSE(element_of(kModulus));
  EXPECT_FALSE(element_of(Big(1) << 63)->to_signed());
}

RC_GTEST_PROP(Field128, KeepsSignedNumbersAndInverts, (int64_t value)) {
  const Field element = Field::of_signed(value);
  RC_ASSERT(element.to_signed().value() == value);
  RC_ASSERT(value == 0 || element * element.inverse() == Field::of(1));
}

TEST(TurboShake128, MatchesTheFirstVectorOfItsRfcHoweverItIsCut) {
  std::array<uint8_t, 32> digest{};
  TurboShake128(0x1F).squeeze(digest);
  EXPECT_EQ(to_hex(digest), "1e415f1c5983aff2169217277d17bb538cd945a397ddec541f1ce41af2c1b74c");

  const Bytes input(400, 7);
  const auto output_in_steps_of = [&](size_t step) {
    TurboShake128 sponge(1);
    Bytes output(input.size());
    for (size_t at = 0; at < input.size(); at += step) sponge.absorb(ByteView(input).subspan(at, step));
    for (size_t at = 0; at < output.size(); at += step) sponge.squeeze(std::span(output).subspan(at, step));
    return output;
  };
  EXPECT_EQ(output_in_steps_of(1), output_in_steps_of(400));
}

/// The sum of the output shares, or none if the report is rejected.
std::optional<Vector> verified(const Histogram& histogram, const Vector& measurement) {
  Random random(measurement.size(), "report");
  Bytes randomness(histogram.randomness_bytes());
  random.fill(randomness);
  const Histogram::Shares shares = histogram.shard(measurement, {1}, randomness);
  Histogram::Pending leader = histogram.start({2}, 0, {1}, shares.public_share, shares.input_shares[0]);
  const Histogram::Pending helper = histogram.start({2}, 1, {1}, shares.public_share, shares.input_shares[1]);
  try {
    Histogram::finish(
        leader, histogram.combine(std::array<OctetView, 2>{leader.verifier_share, helper.verifier_share}));
  } catch (const Rejected&) {
    return std::nullopt;
  }
  add_to(leader.output_share, helper.output_share);
  return leader.output_share;
}

TEST(Prio3Histogram, TakesEveryOneHotVectorAndNoOtherAtAnyLength) {
  for (const size_t length : {2, 3, 4, 8, 25, 64, 513}) {
    const Histogram histogram(length, OneHotProof::best_chunk_length(length), 2, bytes_of("test"));
    for (const size_t bucket : {size_t{0}, length / 2, length - 1})
      EXPECT_EQ(verified(histogram, histogram.one_hot(bucket)), histogram.one_hot(bucket)) << length;
    for (const auto& [first, last] : {std::pair{0, 0}, {1, 1}, {1000, 0}, {1000, -999}, {-1, 2}}) {
      Vector lie(length);
      lie.front() = Field::of_signed(first);
      lie.back() = Field::of_signed(last);
      EXPECT_FALSE(verified(histogram, lie)) << length << ": " << first << ", " << last;
    }
  }
}

class Vectors : public testing::TestWithParam<std::string> {
 protected:
  void SetUp() override {
    const std::filesystem::path file = PROJECT_DIR "/../shared/prio3-vectors/" + GetParam() + ".json";
    if (!std::filesystem::exists(file))
      GTEST_SKIP() << "the specification's vectors are not beside the checkout";
    given = read_json(file);
  }

  static Bytes bytes(const Json& text) {
    Bytes read(text.get<std::string>().size() / 2);
    EXPECT_TRUE(read.empty() || from_hex(text.get<std::string>(), read));
    return read;
  }

  template <typename Array>
  static Array fixed(const Json& text) {
    return Reader(bytes(text)).get<Array>();
  }

  Json given;
};

using XofVectors = Vectors;

TEST_P(XofVectors, AreMetByteForByte) {
  const auto xof = [&] {
    return Xof(fixed<Seed>(given["seed"]), bytes(given["dst"])).bind(bytes(given["binder"]));
  };
  EXPECT_EQ(to_hex(xof().next_seed()), given["derived_seed"]);
  EXPECT_EQ(to_hex(encode(xof().next_vector(given["length"]))), given["expanded_vec_field128"]);
}

INSTANTIATE_TEST_SUITE_P(Specification, XofVectors, testing::Values("XofTurboShake128"));

class HistogramVectors : public Vectors {
 protected:
  void perform(const Histogram& histogram, const Json& step) {
    const std::string operation = step["operation"];
    const size_t number = step.value("report_index", 0);
    const size_t server = step.value("aggregator_id", 0);
    const Json& report = given["reports"][number];
    if (operation == "shard") {
      const Histogram::Shares shares = histogram.shard(histogram.one_hot(report["measurement"]),
                                                       fixed<Nonce>(report["nonce"]), bytes(report["rand"]));
      EXPECT_EQ(to_hex(shares.public_share), report["public_share"]);
      for (size_t each = 0; each < given["shares"]; ++each)
        EXPECT_EQ(to_hex(shares.input_shares.at(each)), report["input_shares"][each]);
    } else if (operation == "verify_init") {
      pending[server][number] =
          histogram.start(fixed<Seed>(given["verify_key"]), server, fixed<Nonce>(report["nonce"]),
                          bytes(report["public_share"]), bytes(report["input_shares"][server]));
      EXPECT_EQ(to_hex(pending[server][number].verifier_share), report["verifier_shares"][0][server]);
    } else if (operation == "verifier_shares_to_message") {
      std::vector<OctetView> shares;
      for (auto& [each, held] : pending) shares.emplace_back(held.at(number).verifier_share);
      const Seed message = histogram.combine(shares);
      EXPECT_EQ(to_hex(message), report["verifier_messages"].at(0));
    } else if (operation == "verify_next") {
      Histogram::finish(pending[server].at(number), fixed<Seed>(report["verifier_messages"][0]));
      EXPECT_EQ(to_hex(encode(pending[server][number].output_share)), report["out_shares"].at(server));
    } else if (operation == "aggregate") {
      Vector share(histogram.length());
      for (const auto& [each, held] : pending[server]) add_to(share, held.output_share);
      EXPECT_EQ(to_hex(encode(share)), given["agg_shares"][server]);
      total.resize(share.size());
      add_to(total, share);
    } else {
      ASSERT_EQ(operation, "unshard");
      for (size_t bucket = 0; bucket < histogram.length(); ++bucket)
        EXPECT_EQ(total.at(bucket).to_signed(), given["agg_result"][bucket].get<int64_t>());
    }
  }

  std::map<size_t, std::map<size_t, Histogram::Pending>> pending;  ///< By server, and then by report.
  Vector total;
};

TEST_P(HistogramVectors, AreMetByteForByteAndFailWhereTheyShould) {
  const Histogram histogram(given["length"], given["chunk_length"], given["shares"], bytes(given["ctx"]));
  ASSERT_GE(given["operations"].size(), 2);
  for (const Json& step : given["operations"]) {
    if (step["success"] == true) {
      EXPECT_NO_THROW(perform(histogram, step)) << step;
    } else {
      EXPECT_THROW(perform(histogram, step), Rejected) << step;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Specification, HistogramVectors,
                         testing::Values("Prio3Histogram_0", "Prio3Histogram_1", "Prio3Histogram_2",
                                         "Prio3Histogram_bad_helper_jr_blind",
                                         "Prio3Histogram_bad_leader_jr_blind",
                                         "Prio3Histogram_bad_public_share",
                                         "Prio3Histogram_bad_verifier_message"),
                         [](const auto& given) { return given.param; });

}  // namespace
}  // namespace greenveil::prio3
