#include <complex>
#include <numbers>
#include <sstream>

#include "cli/command.hpp"
#include "io/checkpoint.hpp"

namespace sagitta::cli {
namespace {

using io::bytes_of;
using testing::HasSubstr;

class Model : public CommandTest {
 protected:
  /// The numbers on the last line of the table: the day, and the drifts of mass, energy and
  /// enstrophy.
  std::array<double, 4> last_line(const std::string& arguments) const {
    const Finished run = sagitta("model " + arguments + " --threads 1");
    EXPECT_EQ(run.status, 0) << run.err;
    std::istringstream lines(run.out);
    std::array<double, 4> last{NAN, NAN, NAN, NAN};
    for (std::string line; std::getline(lines, line);) {
      std::array<double, 4> row{};
      if (std::istringstream(line) >> row[0] >> row[1] >> row[2] >> row[3]) last = row;
    }
    return last;
  }

  std::vector<double> last_field(const std::string& file, const std::string& name) const {
    const Index size = io::Input(path(file), {}).contents().space().size();
    const std::vector<double> all = load(path(file), {Kind::values, {name}});
    return {all.end() - size, all.end()};
  }
};

TEST_F(Model, KeepsWilliamsonsSteadyFlowAboutAnyAxis) {
  const Grid grid = Grid::parse("F16");
  for (const int tilt : {0, 45, 90}) {
    EXPECT_EQ(last_line("williamson2 run.nc --truncation 21 --tilt " + std::to_string(tilt))[0], 5);
    const double speed = 2 * std::numbers::pi * 6.37122e6 / (12 * 86400);
    const double alpha = tilt * std::numbers::pi / 180;
    std::vector<double> expected;
    for (const double degrees : grid.latitudes()) {
      const double latitude = degrees * std::numbers::pi / 180;
      for (int j = 0; j < 64; ++j) {
        const double z = std::sin(latitude) * std::cos(alpha) -
                         std::cos(j * std::numbers::pi / 32) * std::cos(latitude) * std::sin(alpha);
        expected.push_back((2.94e4 - (6.37122e6 * 7.292e-5 * speed + speed * speed / 2) * z * z) /
                           9.80616);
      }
    }
    EXPECT_LT(relative_difference(last_field("run.nc", "h"), expected), 3e-15) << tilt;
  }
}

TEST_F(Model, ConservesMassExactlyAndTheRestNearly) {
  for (const std::string name : {"williamson5", "williamson6"}) {
    const auto [day, mass, energy, enstrophy] =
        last_line(name + " run.nc --truncation 31 --days 2 --step 900 --diffusion 0");
    EXPECT_EQ(day, 2);
    EXPECT_LT(std::abs(mass), 5e-16);
    EXPECT_LT(std::abs(energy), 4e-6);
    EXPECT_LT(std::abs(enstrophy), 3e-5);
  }
}

TEST_F(Model, TheRossbyHaurwitzWaveMovesEastAtItsKnownSpeed) {
  // Without divergence it would be 12.2 degrees a day, and a free surface slows it a little.
  last_line("williamson6 run.nc --truncation 21 --days 2");
  const std::vector<double> v = load(path("run.nc"), {Kind::values, {"v"}});
  const auto wave = [&](Index day) {
    std::complex<double> sum;
    for (Index j = 0; j < 64; ++j)
      sum += v[(day * 32 + 8) * 64 + j] * std::polar(1.0, j * std::numbers::pi / 8);
    return sum;
  };
  EXPECT_THAT(std::arg(wave(2) / wave(0)) / 8 * 180 / std::numbers::pi,
              testing::AllOf(testing::Gt(10.5), testing::Lt(12.2)));
}

TEST_F(Model, ConvergesAtSecondOrderInTime) {
  std::vector<std::vector<double>> heights;
  for (const std::string step : {"400", "200", "100"}) {
    last_line("williamson5 run.nc --truncation 10 --days 0.25 --diffusion 0 --step " + step);
    heights.push_back(last_field("run.nc", "h"));
  }
  EXPECT_NEAR(
      relative_difference(heights[0], heights[1]) / relative_difference(heights[1], heights[2]), 4,
      0.03);
}

TEST_F(Model, GivesTheSameBitsOnAnyRanksAndAfterARestart) {
  const std::string jet = "model galewsky --truncation 21 --threads 1 ";
  ASSERT_TRUE(succeeds(jet + "one.nc --days 1 --checkpoint one.state --map one.png"));
  EXPECT_THAT(bytes_of(path("one.png")), testing::StartsWith("\x89PNG"));
  for (const int ranks : {2, 5}) {
    ASSERT_TRUE(succeeds(jet + "many.nc --days 1 --checkpoint many.state --map many.png", ranks));
    for (const std::string ending : {".nc", ".state", ".png"}) {
      EXPECT_TRUE(bytes_of(path("one" + ending)) == bytes_of(path("many" + ending))) << ending;
    }
  }
  ASSERT_TRUE(succeeds(jet + "first.nc --days 0.5 --checkpoint run.state", 2));
  ASSERT_TRUE(
      succeeds("model galewsky rest.nc --days 1 --restart run.state --checkpoint run.state", 3));
  EXPECT_TRUE(bytes_of(path("run.state")) == bytes_of(path("one.state")));
  EXPECT_EQ(last_field("rest.nc", "vo"), last_field("one.nc", "vo"));
}

TEST_F(Model, RestartsAfterBeingKilledWhileWritingACheckpoint) {
  const std::string run = "model williamson5 --truncation 21 --threads 1 ";
  // It is stopped again and again, until it is caught with a second temporary file, the
  // checkpoint's.
  const Finished killer =
      shell(SAGITTA_PROGRAM " " + run +
            "lost.nc --days 1000 --every 1e6 --checkpoint run.state --checkpoint-every 0 & pid=$!; "
            "while kill -STOP $pid; do "
            "  until grep -q '^State:.[TZ]' /proc/$pid/status || [ ! -e /proc/$pid ]; do :; done; "
            "  if [ -e run.state ] && [ -e .sagitta-$pid-1.part ]; then kill -KILL $pid; wait "
            "$pid; exit; fi; "
            "  kill -CONT $pid; sleep 0.003; "
            "done");
  ASSERT_EQ(killer.status, 128 + 9) << killer.err;
  EXPECT_FALSE(exists(path("lost.nc")));
  const Index hours = std::stoi(io::read_checkpoint(path("run.state")).settings.at("steps_done"));
  const std::string days = " --days " + std::to_string(hours / 24 + 1);
  ASSERT_TRUE(succeeds(run + "rest.nc --restart run.state --checkpoint run.state" + days, 2));
  ASSERT_TRUE(succeeds(run + "whole.nc --checkpoint whole.state" + days));
  EXPECT_TRUE(bytes_of(path("run.state")) == bytes_of(path("whole.state")));
}

TEST_F(Model, OpensACheckpointOfVersion1) {
  // Case 2 at T2 after one day.
  const Finished run =
      sagitta("model williamson2 run.nc --restart " SAGITTA_TESTS "/cli/version1.state");
  EXPECT_THAT(run.out, HasSubstr("T2 on F2"));
  EXPECT_THAT(run.out, testing::Not(HasSubstr(" 0.00 ")));
  EXPECT_LT(number_after(run.out, "height error "), 2e-16);
}

TEST_F(Model, RefusesWhatMakesNoRun) {
  ASSERT_TRUE(succeeds("model williamson6 run.nc --truncation 8 --days 1 --checkpoint good.state"));
  const std::string good = bytes_of(path("good.state"));
  save("cut.state", good.substr(0, good.size() - 9));
  save("flipped.state", std::string(good).replace(good.size() / 2, 3, "abc"));
  save("later.state", std::string(good).replace(19, 1, "2"));
  const std::string run = "model williamson6 x.nc ";
  EXPECT_TRUE(refuses(run + "--restart cut.state", "cut off", 2));
  EXPECT_TRUE(refuses(run + "--restart flipped.state", "damaged"));
  EXPECT_TRUE(refuses(run + "--restart later.state", "later version"));
  EXPECT_TRUE(refuses(run + "--restart run.nc", "not a checkpoint"));
  EXPECT_TRUE(refuses(run + "--restart good.state --truncation 9", "truncation is 8, not 9", 2));
  EXPECT_TRUE(refuses(run + "--restart good.state --days 0.5", "beyond the last day"));
  EXPECT_TRUE(refuses(run + "--truncation 8 --map nowhere/x.png", "cannot create"));
  EXPECT_TRUE(refuses(run + "--grid F4", "cannot give"));
  EXPECT_TRUE(refuses(run + "--tilt 3", "tilt"));
  EXPECT_TRUE(refuses("model tornado x.nc", "no case 'tornado'"));

  const Finished unstable = sagitta(
      run +
          "--truncation 21 --step 86400 --days 100 --checkpoint good.state --checkpoint-every 1e5",
      2);
  EXPECT_EQ(unstable.status, 2);
  EXPECT_THAT(unstable.err, HasSubstr("blown up"));
  EXPECT_TRUE(bytes_of(path("good.state")) == good);
  EXPECT_FALSE(exists(path("x.nc")));
}

}  // namespace
}  // namespace sagitta::cli
