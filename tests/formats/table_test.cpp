#include "greenveil/formats/vectors_file.hpp"
#include "support/errors.hpp"

namespace greenveil::test {
namespace {

std::vector<std::vector<double>> vectors_in(const std::string& text) {
  return read_vectors(Table("a.csv", text)).vectors;
}

TEST(Table, ReadsFilesAsPeopleSaveThem) {
  for (const char* text :
       {"1,1200\n0,3", "My counts, north\r\n\r\nleft;right\r\n1;1200;\r\n;;\r\n0;3,0;\r\n",
        "sep=|\n1|1 200\r0|3\r", "\"1\",\"1,200\"\n# note\n=\"00\", 3.0\n", "1\t1.2e3\n0\t\xC2\xA0+3"}) {
    EXPECT_EQ(vectors_in(text), (std::vector<std::vector<double>>{{1, 1200}, {0, 3}})) << text;
  }
}

TEST(Table, TheRestOfTheFileSettlesTheDecimalMark) {
  EXPECT_EQ(vectors_in("2,0;1.200")[0][1], 1200);
  EXPECT_EQ(vectors_in("2.0;1.000")[0][1], 1);
  EXPECT_THAT(error_of([] { return vectors_in("2;1.200"); }), HasSubstr("could have decimals or thousands"));
}

TEST(Table, NamesTheLineAndCause) {
  const auto error_in = [](const char* text) { return error_of([&] { return vectors_in(text); }); };
  EXPECT_THAT(error_in("1,2\n\n3\n"), HasSubstr("a.csv: line 3: 1 values, but the first vehicle has 2"));
  EXPECT_THAT(error_in("1,x\n1,2\n"), HasSubstr("line 1: column 2 is 'x'"));
  EXPECT_THAT(error_in("nan\n1\n"), HasSubstr("line 1: column 1 is 'nan'"));
  EXPECT_THAT(error_in("#REF!\n1\n"), HasSubstr("column 1 is '#REF!'"));
  EXPECT_THAT(error_in("1,,2\n"), HasSubstr("column 2 is ''"));
  EXPECT_THAT(error_in("1\n-1\n"), HasSubstr("line 2"));
  EXPECT_THAT(error_in("1\n\"2\n3\n"), HasSubstr("line 2: a quotation mark"));
  EXPECT_THAT(error_in("a,b\n"), HasSubstr("no rows of numbers"));
}

}  // namespace
}  // namespace greenveil::test
