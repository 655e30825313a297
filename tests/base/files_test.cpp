#include "greenveil/base/files.hpp"

#include <fstream>

#include "greenveil/base/json.hpp"
#include "greenveil/base/text.hpp"
#include "support/errors.hpp"

namespace greenveil::test {
namespace {

namespace fs = std::filesystem;
using namespace std::string_literals;

TEST(Text, DecodesEveryUsualEncodingAlike) {
  for (const std::string& bytes : {"a\xC3\xA9"s,
                                   "\xEF\xBB\xBF"
                                   "a\xC3\xA9"s,
                                   "a\xE9"s,
                                   "\xFF\xFE"
                                   "a\0\xE9\0"s,
                                   "\xFE\xFF\0a\0\xE9"s, "a\0\xE9\0"s, "\xFF\xFE\0\0a\0\0\0\xE9\0\0\0"s}) {
    EXPECT_EQ(decode_text(bytes), "a\xC3\xA9");
  }
  EXPECT_EQ(decode_text("PK\3\4\0\0"s), std::nullopt);
}

TEST(Text, RangesRefuseNanAndHalfNumbers) {
  EXPECT_EQ(number_in_range("x", " +0.5 ", 0, 1), 0.5);
  EXPECT_THAT(error_of([] { return number_in_range("x", "nan", 0, 1); }), HasSubstr("x is nan"));
  EXPECT_THAT(error_of([] { return number_in_range("x", "0.5s", 0, 1); }), HasSubstr("must be a number"));
  EXPECT_THAT(error_of([] { return count_in_range("n", "-1", 0, 9); }),
              HasSubstr("whole number from 0 to 9"));
}

TEST(Files, AFailedWriteLeavesNothingBehind) {
  const ScratchDirectory scratch;
  fs::create_directories(scratch.path() / "taken" / "inside");
  EXPECT_THROW(write_atomically(scratch.path() / "taken", "text"), std::system_error);
  EXPECT_EQ(std::distance(fs::directory_iterator(scratch.path()), {}), 1);
}

TEST(Files, ReadsGzipAndRefusesItCutOffOrTooLarge) {
  const ScratchDirectory scratch;
  const fs::path packed = scratch.path() / "a.gz";
  write_atomically(scratch.path() / "a", std::string(2 * kMebibyte, 'x'));
  copy_atomically(scratch.path() / "a", packed);
  EXPECT_LT(fs::file_size(packed), 10000);
  EXPECT_EQ(read_bytes(packed, 2 * kMebibyte).size(), 2 * kMebibyte);
  EXPECT_THAT(error_of([&] { return read_bytes(packed, kMebibyte); }), HasSubstr("limit of 1 MiB"));
  fs::resize_file(packed, 100);
  EXPECT_THAT(error_of([&] { return read_text(packed); }), HasSubstr("unexpected end"));
}

TEST(JsonFile, NamesThePlaceAndCause) {
  const ScratchDirectory scratch;
  const auto error_in = [&](const std::string& text) {
    write_atomically(scratch.path() / "a.json", text);
    return error_of([&] { return read_json(scratch.path() / "a.json"); });
  };
  EXPECT_THAT(error_in("{\n\"a\": [1,"), HasSubstr("a.json: parse error at line 2"));
  EXPECT_THAT(error_in(R"({"a": 1, "a": 2})"), HasSubstr("given twice"));
  EXPECT_THAT(error_in(std::string(100000, '[')), HasSubstr("nested deeper"));
}

}  // namespace
}  // namespace greenveil::test
