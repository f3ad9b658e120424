#include "base/packing.hpp"

#include <gtest/gtest.h>

#include <vector>

namespace sojourn {
namespace {

using Records = std::vector<std::pair<std::string, std::vector<double>>>;

TEST(Packing, ReturnsWhatWasPacked) {
  Records records{{"first", {1, 2.5}}, {"", {}}};
  Records copy;
  unpack(packed([&](Packing& fields) { fields(records); }), [&](Packing& fields) { fields(copy); });
  EXPECT_EQ(copy, records);
}

TEST(Packing, RefusesALengthBeyondItsBytesWithoutAllocatingIt) {
  std::uint64_t length = std::uint64_t{1} << 50U;
  const std::string bytes = packed([&](Packing& fields) { fields(length); });
  Records records;
  EXPECT_THROW(unpack(bytes, [&](Packing& fields) { fields(records); }), std::out_of_range);
}

}  // namespace
}  // namespace sojourn
