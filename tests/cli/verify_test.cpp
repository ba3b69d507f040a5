// That `verify` and `bench` can fail: on a fault at the poles, and on a NaN anywhere.

#include <unistd.h>

#include <cmath>
#include <cstdlib>
#include <filesystem>
#include <iostream>
#include <limits>

#include "cli/command.hpp"
#include "cli/measure/reference.hpp"
#include "cli/measure/verify_sphere.hpp"
#include "cli/problem.hpp"

namespace sagitta::cli {
namespace {

constexpr double kNotANumber = std::numeric_limits<double>::quiet_NaN();

/// `error` is added to the first point of a ring, in the last of a transform's `fields` fields: 1
/// strikes the scalar, and 2 the wind's v.
struct PlantedFault {
  std::string grid;
  Index truncation;
  Index ring;
  Index fields;
  double error;
};

/// Prints the report to the standard error, and exits as the command would.
[[noreturn]] void verify_and_exit(const PlantedFault& fault) {
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  // Isolated processes share one session folder, which another may remove while this one starts.
  const std::string session = testing::TempDir() + "sagitta-verify-" + std::to_string(getpid());
  setenv("OMPI_MCA_orte_tmpdir_base", session.c_str(), 1);
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  Outcome outcome;
  {
    const Communicator world(MPI_COMM_WORLD, Options{}.message_limit);
    const SpherePlan plan(Grid::parse(fault.grid), fault.truncation, world.get(), {.threads = 1});
    const auto plant = [&](Fields<double>& values) {
      if (values.fields() == fault.fields)
        values(fault.fields - 1, plan.grid().ring_offset(fault.ring)) += fault.error;
    };
    outcome = verify_plan<double>(plan, world, plant).outcome();
  }
  MPI_Finalize();
  std::filesystem::remove_all(session);
  std::cerr << '\n' << outcome.output;
  std::exit(outcome.failed ? kCheckFailed : 0);
}

/// In a process of its own, because this one must not initialise MPI.
void expect_report(const PlantedFault& fault, int status, const std::string& pattern) {
#ifndef SAGITTA_EMULATED  // where a program cannot start itself again, and only forks
  GTEST_FLAG_SET(death_test_style, "threadsafe");
#endif
  EXPECT_EXIT(verify_and_exit(fault), testing::ExitedWithCode(status), pattern)
      << fault.grid << ", ring " << fault.ring;
}

/// A pattern for the report's line on one check.
std::string check_line(const std::string& name, const std::string& verdict) {
  return "\n" + name + " [^\n]*" + verdict;
}

TEST(Verify, SamplesBothPolarCaps) {
  EXPECT_THAT(polar_rings(Grid::parse("latlon:181x360")),
              testing::ElementsAre(0, 1, 4, 16, 164, 176, 179, 180));
  EXPECT_THAT(polar_rings(Grid::parse("gauss:1x1")), testing::ElementsAre(0));
}

TEST(Verify, PassesWithoutAFault) {
  expect_report({"latlon:33x64", 31, 0, 1, 0}, 0, check_line("wind polar analysis", "ok"));
}

TEST(Verify, FindsOneWrongValueNearAPole) {
  for (const PlantedFault& fault : {PlantedFault{"latlon:33x64", 31, 0, 1, 1e-10},
                                    {"latlon:33x64", 31, 32, 2, 1e-10},
                                    {"O32", 31, 63, 1, 1e-10},
                                    {"O32", 31, 4, 2, 1e-10}}) {
    const std::string type = fault.fields == 2 ? "wind " : "";
    expect_report(fault, kCheckFailed,
                  check_line(type + "synthesis", "ok") +
                      check_line(type + "polar synthesis", "FAILED") + ".*" +
                      check_line(type + "polar analysis", "FAILED"));
  }
}

TEST(Verify, FailsOnANanOnARingThatItDoesNotSample) {
  // This grid cannot analyse T31, so no round trip spreads the NaN.
  expect_report({"gauss:24x48", 31, 2, 1, kNotANumber}, kCheckFailed,
                check_line("synthesis", "FAILED"));
  expect_report({"gauss:24x48", 31, 2, 2, kNotANumber}, kCheckFailed,
                check_line("wind synthesis", "FAILED"));
}

TEST(Verify, FailsOnANanEvenWhereThereIsNoLimit) {
  expect_report(
      {"O32", 31, 0, 1, kNotANumber}, kCheckFailed,
      check_line("polar synthesis", "FAILED") + ".*" + check_line("round trip", "FAILED"));
}

TEST(Verify, TheLargerErrorKeepsANan) {
  EXPECT_TRUE(std::isnan(larger_error(1, kNotANumber)));
  EXPECT_TRUE(std::isnan(larger_error(kNotANumber, 1)));
  EXPECT_EQ(larger_error(1, 2), 2);
}

using Overflow = CommandTest;

// On so small a sphere, vorticity and derivatives overflow single precision.
TEST_F(Overflow, FailsVerifyAndShowsInBench) {
  const std::string problem = " --truncation 15 --grid F8 --precision single --radius 1e-40";
  const Finished verified = sagitta("verify" + problem, 2);
  EXPECT_EQ(verified.status, 1) << verified.err;
  EXPECT_THAT(verified.out, testing::ContainsRegex(check_line("wind synthesis", "nan.*FAILED")));
  EXPECT_THAT(sagitta("bench --wind --repeat 1" + problem, 2).out,
              testing::ContainsRegex("roundtrip_error +-?nan"));
}

// The addition theorem: over the orders -n to n, the squares of a degree's harmonics sum to 2n + 1
// at every latitude, and so do those of their normalised gradients.
TEST(Reference, KeepsItsDigitsAtThePoles) {
  constexpr Index n = 8191;
  for (const std::string name : {"F4096", "latlon:8193x1"}) {
    for (const Index ring : {0, 1, 8191}) {
      const reference::Latitude latitude = reference::latitude_of(Grid::parse(name), ring);
      reference::Real values = 0;
      reference::Real gradients = 0;
      for (Index m = 0; m < 40; ++m) {  // higher orders are below 1e-25 here
        const reference::Legendre legendre(m, n);
        const auto [north, east] = legendre.gradients_at(latitude);
        values += (m == 0 ? 1 : 2) * pow(legendre.at(latitude).back(), 2);
        gradients += (m == 0 ? 1 : 2) * (north.back() * north.back() + east.back() * east.back());
      }
      EXPECT_LT(abs(values / (2 * n + 1) - 1), 1e-21) << name << ", ring " << ring;
      EXPECT_LT(abs(gradients / (2 * n + 1) - 1), 1e-21) << name << ", ring " << ring;
    }
  }
}

}  // namespace
}  // namespace sagitta::cli
