#include <cmath>
#include <numbers>

#include "cli/command.hpp"
#include "cli/measure/dense_check.hpp"
#include "cli/measure/reference.hpp"
#include "io/grib/message.hpp"

namespace sagitta::cli {
namespace {

using testing::HasSubstr;
using Commands = CommandTest;

constexpr double kDegree = std::numbers::pi / 180;

/// The series with X(0,0) = 1, X(1,1) = 2 + 3i and X(2,1) = -i.
double low_harmonics(double latitude, double longitude) {
  const double p11 = std::sqrt(1.5) * std::cos(latitude);
  const double p21 = std::sqrt(5.0) * std::sin(latitude) * p11;
  return 1 + 2 * p11 * (2 * std::cos(longitude) - 3 * std::sin(longitude)) +
         2 * p21 * std::sin(longitude);
}
const std::vector<double> kLowHarmonics{1, 0, 0, 0, 0, 0, 2, 3, 0, -1, 0, 0};

/// The value that follows a key in a JSON object.
double json_number(const std::string& json, const std::string& key) {
  return number_after(json, '"' + key + "\": ");
}

TEST_F(Commands, SynthesisGivesAnAnalyticField) {
  save("in.npy", io::unnamed(Space::of(2)), kLowHarmonics);
  ASSERT_TRUE(succeeds("synthesize in.npy out.npy --grid latlon:5x8", 2));
  std::vector<double> expected;
  for (int latitude = 90; latitude >= -90; latitude -= 45) {
    for (int longitude = 0; longitude < 360; longitude += 45) {
      expected.push_back(low_harmonics(latitude * kDegree, longitude * kDegree));
    }
  }
  EXPECT_LT(relative_difference(load(path("out.npy"), on("latlon:5x8")), expected), 5e-16);
}

TEST_F(Commands, AnalysisUndoesAShiftOfHalfAStep) {
  auto message = io::GribMessage::from_sample("regular_ll_pl_grib2");
  message.set_integer("Ni", 12);
  message.set_integer("Nj", 6);
  message.set_integer("jScansPositively", 1);
  message.set_real("latitudeOfFirstGridPointInDegrees", -75);
  message.set_real("latitudeOfLastGridPointInDegrees", 75);
  message.set_real("longitudeOfFirstGridPointInDegrees", -165);
  message.set_real("longitudeOfLastGridPointInDegrees", 165);
  message.set_integer("bitsPerValue", 30);
  std::vector<double> values;
  for (int latitude = -75; latitude <= 75; latitude += 30) {
    for (int longitude = -165; longitude <= 165; longitude += 30) {
      values.push_back(low_harmonics(latitude * kDegree, longitude * kDegree));
    }
  }
  message.set_reals("values", values);
  save("in", std::string(message.bytes()));
  ASSERT_TRUE(succeeds("analyze in out.nc --truncation 2", 2));
  EXPECT_LT(relative_difference(load(path("out.nc"), {Kind::coefficients}), kLowHarmonics), 8e-10);
}

TEST_F(Commands, ManyFieldsComeBackThroughNetcdf) {
  const std::vector<double> coefficients = save_coefficients("in.npy", 10, 70);
  ASSERT_TRUE(succeeds("synthesize in.npy values.nc", 3));
  EXPECT_EQ(io::Input(path("values.nc"), {}).contents().space().name(), "F11");
  ASSERT_TRUE(succeeds("analyze values.nc back.npy --truncation 10", 2));
  EXPECT_LT(relative_difference(load(path("back.npy"), {Kind::coefficients}), coefficients), 3e-15);
}

TEST_F(Commands, BitsDoNotDependOnRanksThreadsOrMessages) {
  save_coefficients("in.npy", 47, 3);
  for (const std::string grid : {"O48", "F24"}) {
    const std::string options = " --grid " + grid + " --route dyadic --block sqrt --threads ";
    const std::string synthesis = "synthesize in.npy values.npy" + options;
    const std::string analysis = "analyze values.npy back.npy" + options;
    const auto results = [&](int ranks, const std::string& more) {
      EXPECT_TRUE(succeeds(synthesis + more, ranks));
      EXPECT_TRUE(succeeds(analysis + more, ranks));
      return io::bytes_of(path("values.npy")) + io::bytes_of(path("back.npy"));
    };
    const std::string alone = results(0, "1");
    EXPECT_TRUE(std::isfinite(largest_magnitude(load(path("back.npy"), {Kind::coefficients}))));
    EXPECT_TRUE(results(2, "3 --exchange all-to-all") == alone) << grid;
    EXPECT_TRUE(results(3, grid == "F24" ? "2 --exchange fftw" : "2") == alone) << grid;
    EXPECT_TRUE(results(7, "1 --message-limit 1000") == alone) << grid;
  }
}

TEST_F(Commands, MoreRanksThanOrdersOrRings) {
  save("in.npy", io::unnamed(Space::of(0)), {2.5, 0});
  ASSERT_TRUE(succeeds("synthesize in.npy values.npy", 7));
  EXPECT_LE(largest_difference(load(path("values.npy"), on("F1")), std::vector(8, 2.5)), 4.5e-16);
  EXPECT_TRUE(succeeds("verify --truncation 1 --grid F1", 7));
}

TEST_F(Commands, ASpectralWindDrawsANotice) {
  auto message = io::GribMessage::from_sample("sh_pl_grib1");
  message.set_text("shortName", "u");
  save("in", std::string(message.bytes()));
  const Finished run = sagitta("synthesize in out.npy", 2);
  EXPECT_EQ(run.status, 0);
  EXPECT_THAT(run.err, testing::MatchesRegex("sagitta: note: [^\n]*cos[^\n]*\n"));
}

TEST_F(Commands, VerifyPassesOnEveryKindOfGrid) {
  for (const std::string problem :
       {"63 --grid F32 --route givens", "47 --grid O48 --route dyadic --block 8",
        "47 --grid O48 --ring-limit ifs", "70 --grid N48 --ring-limit ifs", "95 --grid N48",
        "35 --grid latlon:37x72", "32 --grid centred:33x65", "70 --grid gauss:9x14"}) {
    EXPECT_TRUE(succeeds("verify --truncation " + problem, 2));
  }
}

TEST_F(Commands, EveryDomainIsVerifiedTimedAndPlanned) {
  for (const std::string domain :
       {"disk --weight -0.9", "triangle --weight 3,-0.5,0.5 --grid gauss:50x60", "rectangle",
        "wedge", "square-boundary", "deltoid"}) {
    const std::string problem = " --truncation 40 --domain " + domain;
    EXPECT_THAT(sagitta("verify" + problem, 2).out,
                testing::ContainsRegex("synthesis.*ok\nround trip.*ok"));
    EXPECT_LT(json_number(sagitta("bench --json --fields 2" + problem).out, "roundtrip_error"),
              2e-15);
  }
  EXPECT_THAT(sagitta("plan --truncation 8191 --domain triangle --ranks 64").out,
              HasSubstr("rank group"));
}

TEST_F(Commands, ScalapackChecksAnArrow) {
  if (!has_scalapack()) GTEST_SKIP() << "this build has no ScaLAPACK";
  const std::string problem = " --truncation 127 --grid F64";
  EXPECT_THAT(sagitta("verify" + problem, 3).out, testing::ContainsRegex("arrow [^\n]*ok"));
  const std::string json = sagitta("bench --scalapack --json" + problem, 2).out;
  EXPECT_EQ(json_number(json, "rows"), 64);
  EXPECT_GT(json_number(json, "difference"), 0);
}

TEST_F(Commands, BenchPrintsOneObjectThatRanksDoNotChange) {
  const std::string line = "bench --truncation 48 --grid F25 --fields 2 --repeat 1 --json";
  const std::string alone = sagitta(line + " --route dyadic --block sqrt --threads 2").out;
  const std::string shared = sagitta(line + " --route dyadic --block sqrt", 3).out;
  EXPECT_THAT(shared, testing::MatchesRegex("[{][^\n]*\"stages\": [{]\"synthesis[^\n]*[}][}]\n"));
  EXPECT_THAT(shared, HasSubstr(R"("route": "dyadic")"));
  EXPECT_EQ(json_number(alone, "threads"), 2);
  EXPECT_EQ(json_number(shared, "ranks"), 3);
  EXPECT_EQ(json_number(shared, "block"), 7);
  for (const char* key : {"plan_seconds", "plan_bytes", "synthesis_seconds", "analysis_seconds",
                          "peak_bytes", "roundtrip_error"}) {
    EXPECT_GT(json_number(shared, key), 0) << key;
  }
  EXPECT_LT(json_number(shared, "roundtrip_error"), 2e-15);
  EXPECT_EQ(json_number(shared, "roundtrip_error"), json_number(alone, "roundtrip_error"));
}

/// With the variables that srun gives a task if it has no PMI.
class UnderSrun : public CommandTest {
 protected:
  Finished task(int rank, int tasks, const std::string& line) const {
    return shell(SAGITTA_ENVIRONMENT
                 " SLURM_JOBID=1 SLURM_NODELIST=localhost SLURM_STEP_ID=0"
                 " SLURM_PROCID=" +
                 std::to_string(rank) + " SLURM_STEP_NUM_TASKS=" + std::to_string(tasks) + " env " +
                 line);
  }

  const std::string program = " '" SAGITTA_PROGRAM "' ";
  const std::string work = program + "verify --truncation 3 --grid F4";
};

TEST_F(UnderSrun, TheFirstTaskPrintsTheHelp) {
  EXPECT_THAT(task(0, 4, program + "--help").out, HasSubstr("Examples:"));
  const Finished other = task(3, 4, program + "--help");
  EXPECT_EQ(other.status, 0);
  EXPECT_EQ(other.out + other.err, "");
}

TEST_F(UnderSrun, ALoneTaskWorks) {
  const Finished lone = task(0, 1, work);
  EXPECT_EQ(lone.status, 0) << lone.err;
}

TEST_F(UnderSrun, TasksThatMpiHasNotJoinedAreRefused) {
  const Finished aborted_or_refused = task(2, 4, work);
  EXPECT_NE(aborted_or_refused.status, 0);
  EXPECT_EQ(aborted_or_refused.out, "");
  // Without that variable, Open MPI 4 starts each task alone, as version 5 always does.
  const Finished refused = task(2, 4, "-u SLURM_STEP_ID" + work);
  EXPECT_EQ(refused.status, 2);
  EXPECT_THAT(refused.err, HasSubstr("one of 4 tasks"));
  EXPECT_EQ(task(2, 4, "-u SLURM_STEP_NUM_TASKS" + work).status, 0);
  EXPECT_EQ(task(2, 4, "-u SLURM_JOBID " SAGITTA_MPIRUN " 1" + work).status, 0);
}

TEST_F(Commands, ThreadsKeepWithinOpenMpsLimit) {
  const Finished run =
      shell(SAGITTA_ENVIRONMENT " OMP_THREAD_LIMIT=2 '" SAGITTA_PROGRAM
                                "' bench --truncation 7 --grid F4 --threads 3 --repeat 1 --json");
#ifdef _OPENMP
  EXPECT_EQ(json_number(run.out, "threads"), 2);
#else
  EXPECT_EQ(json_number(run.out, "threads"), 3);
#endif
}

TEST_F(Commands, ReportsArePrintedOnce) {
  EXPECT_EQ(sagitta("--version", 2).out, "sagitta " SAGITTA_VERSION "\n");
  EXPECT_THAT(sagitta("--help").out, HasSubstr("Examples:"));
  EXPECT_THAT(sagitta("bench --help").out, HasSubstr("--repeat"));
  const std::string line = "plan --truncation 7999 --grid O8000 --ranks 512 --threads 1";
  const std::string plan = sagitta(line).out;
  EXPECT_THAT(plan, HasSubstr("512"));
  EXPECT_EQ(sagitta(line, 2).out, plan);
}

// The addition theorem: P(n,0)^2 + 2 sum_{m>0} P(n,m)^2 = 2n + 1.
TEST(Reference, KeepsItsDigitsAtT2047) {
  constexpr Index n = 2047;
  const reference::Latitude latitude = reference::latitude_of(Grid::parse("F1024"), 348);
  reference::Real sum = 0;
  for (Index m = 0; m <= n; ++m) {
    sum += (m == 0 ? 1 : 2) * pow(reference::Legendre(m, n).at(latitude).back(), 2);
  }
  EXPECT_LT(abs(sum / (2 * n + 1) - 1), 1e-21);
  EXPECT_LT(abs(reference::Legendre(0, n + 1).at(latitude).back()), 1e-20);
}

TEST(Reference, SurvivesUnderflow) {
  // cos^m is 1e-5200 here, and P(n,m) is back at full size from n = 36000.
  const std::vector<reference::Real> p =
      reference::Legendre(10900, 40000).at({std::sqrt(8.0) / 3, 1.0 / 3});
  EXPECT_EQ(p.front(), 0);
  EXPECT_GT(largest_magnitude(p), 1);
  EXPECT_LT(largest_magnitude(p), 20);
}

using SlowCommands = CommandTest;

TEST_F(SlowCommands, VerifyPassesAtT2047ThroughArrows) {
  EXPECT_TRUE(succeeds("verify --truncation 2047 --grid F1024 --route dyadic --block 256", 2));
}

}  // namespace
}  // namespace sagitta::cli
