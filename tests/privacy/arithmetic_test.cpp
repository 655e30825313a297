#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "greenveil/privacy/prime_field.hpp"

namespace greenveil::test {
namespace {

RC_GTEST_PROP(PrimeField, AgreesWithWideIntegers, (uint64_t one, uint64_t other, int32_t value)) {
  for (const PrimeField field : {PrimeField::narrow(), PrimeField::wide()}) {
    const uint64_t first = one % field.modulus();
    const uint64_t second = field.modulus() - 1 - other % field.modulus();
    RC_ASSERT(field.multiply(first, second) ==
              static_cast<uint64_t>(__uint128_t{first} * second % field.modulus()));
    RC_ASSERT(field.subtract(field.add(first, second), second) == first);
    RC_ASSERT(second == 0 || field.multiply(second, field.inverse(second)) == 1);
    RC_ASSERT(field.decode(field.encode(value / 4)) == value / 4);
  }
}

TEST(Random, UsesEveryBitOfTheSeedAndThePurpose) {
  const uint64_t first = Random(1, "noise").bits();
  EXPECT_EQ(Random(1, "noise").bits(), first);
  EXPECT_NE(Random(1 + (uint64_t{1} << 32), "noise").bits(), first);
  EXPECT_NE(Random(1, "keys").bits(), first);
  EXPECT_NE(Random::from_system().bits(), Random::from_system().bits());
}

TEST(Random, BelowHasNoBias) {
  Random random(1, "test");
  std::array<int, 3> counts{};
  for (int draw = 0; draw < 30000; ++draw) ++counts.at(random.below(3));
  for (const int count : counts) EXPECT_NEAR(count, 10000, 330);
}

}  // namespace
}  // namespace greenveil::test
