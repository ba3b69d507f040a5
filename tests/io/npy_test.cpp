#include <bit>
#include <cmath>
#include <random>

#include "io/npy/header.hpp"
#include "io/scratch.hpp"

namespace sagitta::io {
namespace {

using testing::ElementsAre;

/// A file of version 1.0, by NumPy's description of the format.
template <class Real = double>
std::string npy(const std::string& type, bool fortran, const std::string& shape,
                const std::vector<Real>& numbers) {
  const std::string header = "{'descr': '" + type +
                             "', 'fortran_order': " + (fortran ? "True" : "False") +
                             ", 'shape': " + shape + ", }\n";
  std::string bytes =
      std::string("\x93NUMPY\x01\x00", 8) + static_cast<char>(header.size()) + '\0' + header;
  for (const Real number : numbers) {
    auto word = std::bit_cast<std::array<char, sizeof(Real)>>(number);
    if ((type[0] == '<') != (std::endian::native == std::endian::little))
      std::ranges::reverse(word);
    bytes.append(word.data(), word.size());
  }
  return bytes;
}

Request values_on(const char* grid) { return {.grid = grid}; }

using Npy = Scratch;

TEST_F(Npy, ReadsBothPrecisionsAndByteOrders) {
  for (const std::string order : {"<", ">"}) {
    for (const std::string& bytes : {npy(order + "f8", false, "(1, 2)", {1.5, -2}),
                                     npy<float>(order + "f4", false, "(1, 2)", {1.5, -2})}) {
      EXPECT_THAT(load(save("a", bytes), values_on("gauss:1x2")), ElementsAre(1.5, -2));
    }
    for (const std::string& bytes : {npy(order + "c16", false, "(1,)", {1.5, -2}),
                                     npy<float>(order + "c8", false, "(1, 1)", {1.5, -2})}) {
      EXPECT_THAT(load(save("a", bytes), {Kind::coefficients}), ElementsAre(1.5, -2));
    }
  }
}

TEST_F(Npy, ReadsFortranOrder) {
  const Path file =
      save("a", npy("<f8", true, "(2, 2, 3)", {0, 6, 3, 9, 1, 7, 4, 10, 2, 8, 5, 11}));
  EXPECT_THAT(load(file, values_on("gauss:2x3")),
              ElementsAre(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11));
  std::vector<double> second(6);
  Input(file, values_on("gauss:2x3")).read(1, second);
  EXPECT_THAT(second, ElementsAre(6, 7, 8, 9, 10, 11));

  save("a", npy("<f8", true, "(2, 3)", {0, 3, 1, 4, 2, 5}));
  EXPECT_THAT(load(file, values_on("gauss:2x3")), ElementsAre(0, 1, 2, 3, 4, 5));
  save("a", npy("<c16", true, "(2, 3)", {0, 1, 6, 7, 2, 3, 8, 9, 4, 5, 10, 11}));
  EXPECT_THAT(load(file, {Kind::coefficients}), ElementsAre(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11));
}

TEST_F(Npy, WritesTheAgreedShapes) {
  const auto header = [&](const Space& space) {
    const std::string bytes =
        bytes_of(save("a.npy", unnamed(space, 2), random_numbers(2 * space.size())));
    EXPECT_EQ(ssize(bytes), 128 + 16 * space.size());
    return bytes.substr(10, 118);
  };
  using testing::HasSubstr;
  EXPECT_THAT(header(Space::of(3)), HasSubstr("c16', 'fortran_order': False, 'shape': (2, 10)"));
  EXPECT_THAT(header(Space::of(Grid::parse("F2"))), HasSubstr("'shape': (2, 4, 8)"));
  EXPECT_THAT(header(Space::of(Grid::parse("O2"))), HasSubstr("'shape': (2, 88)"));
}

TEST_F(Npy, RefusesWithTheCause) {
  const Request spectral{Kind::coefficients};
  const auto refused = [&](const std::string& bytes, const Request& request, const char* cause) {
    return is_refused(save("a", bytes), request, cause);
  };
  EXPECT_TRUE(refused(npy("<f8", false, "(2,)", {1, 2}), {}, "give --grid"));
  EXPECT_TRUE(refused(npy("<f8", false, "(2,)", {1, 2}), values_on("F1"), "does not fit F1"));
  EXPECT_TRUE(refused(npy("<f8", false, "(2,)", {1, 2}), spectral, "not spectral"));
  EXPECT_TRUE(refused(npy("<c16", false, "(1,)", {1, 2}), values_on("F1"), "not values"));
  EXPECT_TRUE(refused(npy("<c16", false, "(2,)", {1, 2, 3, 4}), spectral, "triangular"));
  EXPECT_TRUE(refused(npy("<i8", false, "(1,)", {1}), spectral, "'<i8'"));
  EXPECT_TRUE(refused(npy("<c16", false, "(0, 3)", {}), spectral, "no field"));
  EXPECT_TRUE(refused(npy("<c16", false, "(3,)", {1, 2}), spectral, "cut off"));
  EXPECT_TRUE(refused(npy("<c16", false, "(4294967296, 4294967296)", {}), spectral, "cut off"));
  EXPECT_TRUE(refused(npy("<c16", false, "(-1,)", {}), spectral, "damaged"));
  EXPECT_TRUE(refused(npy("<c16", false, "(1,)", {1, NAN}), spectral, "NaN"));
  EXPECT_TRUE(refused(npy("<c16", false, "(1,)", {INFINITY, 0}), spectral, "infinite"));
}

TEST(NpyHeader, ChangedTextIsParsedOrRefused) {
  const NpyHeader header{"<f8", true, {3, 40, 500}};
  const std::string text = header.preamble().substr(10);
  ASSERT_EQ(NpyHeader::parse(text), header);
  std::mt19937 generator(1);
  for (int trial = 0; trial < 3000; ++trial) {
    std::string changed = text;
    changed[generator() % 64] = text[generator() % 64];
    if (trial % 3 == 0) changed.resize(generator() % 64);
    try {
      for (const Index side : NpyHeader::parse(changed).shape) EXPECT_GE(side, 0) << changed;
    } catch (const Error&) {
      continue;
    }
  }
}

}  // namespace
}  // namespace sagitta::io
