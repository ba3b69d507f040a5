#include "cli/arguments.hpp"
#include "cli/command.hpp"
#include "cli/interruption.hpp"
#include "io/grib/message.hpp"

namespace sagitta::cli {
namespace {

using BadInput = CommandTest;

TEST(Usage, MistakesAreNamed) {
  const std::vector<std::pair<std::vector<const char*>, const char*>> cases{
      {{}, "give a command"},
      {{"transform"}, "transform"},
      {{"synthesize", "in"}, "OUT"},
      {{"verify", "--grid", "F4"}, "--truncation"},
      {{"analyze", "a", "b", "--truncation", "-1"}, "--truncation"},
      {{"analyze", "a", "b", "--truncation", "99999999999999999999"}, "whole number"},
      {{"analyze", "a", "b", "--threads", "0"}, "--threads"},
      {{"analyze", "a", "b", "--block", "wide"}, "--block"},
      {{"analyze", "a", "b", "--fill", "nan"}, "--fill"},
      {{"analyze", "a", "b", "--route", "short"}, "auto|dyadic|direct|givens"},
      {{"analyze", "a", "b", "--radius", "-1"}, "--radius takes a number"},
      {{"analyze", "a", "b", "--field", "0"}, "--field takes a whole number"},
      {{"verify", "--truncation", "4"}, "--grid is required"},
      {{"analyze", "a", "b", "--weight", "1"}, "need a --domain"},
      {{"analyze", "a", "b", "--domain", "ball"}, "unknown domain 'ball'"},
      {{"analyze", "a", "b", "--domain", "disk", "--weight", "-1"}, "above -1"},
      {{"analyze", "a", "b", "--domain", "disk", "--weight", "1,2"}, "1 exponent, not 2"},
      {{"analyze", "a", "b", "--domain", "disk", "--weight", "1,"}, "--weight takes a number"},
      {{"analyze", "a", "b", "--domain", "disk", "--wind"}, "need the sphere"},
      {{"analyze", "a", "b", "--domain", "triangle", "--vertices", "0,0,1,1,2,2"}, "degenerate"}};
  for (const auto& [words, cause] : cases) {
    std::vector<const char*> line = words;
    line.insert(line.begin(), "sagitta");
    EXPECT_THAT([&] { parse_arguments(ssize(line), line.data()); },
                testing::ThrowsMessage<Error>(testing::HasSubstr(cause)));
  }
}

TEST_F(BadInput, Files) {
  const std::string grib(io::GribMessage::from_sample("sh_pl_grib2").bytes());
  save("good.grib", grib);
  save("cut.grib", grib.substr(0, 5000));
  save("empty", "");
  save("text", "no field here");
  save("cut.nc", "\x89HDF\r\n\x1a\n and no more");
  EXPECT_TRUE(refuses("synthesize absent out.nc", "absent: cannot open: No such file"));
  EXPECT_TRUE(refuses("synthesize 'two\nlines' out.nc", "two lines"));
  EXPECT_TRUE(refuses("synthesize . out.nc", "directory"));
  EXPECT_TRUE(refuses("synthesize empty out.nc", "empty"));
  EXPECT_TRUE(refuses("synthesize text out.nc", "unknown format"));
  EXPECT_TRUE(refuses("synthesize cut.nc out.nc", "cut off"));
  EXPECT_TRUE(refuses("synthesize cut.grib out.nc", "cut off", 3));
  EXPECT_TRUE(refuses("analyze good.grib out.nc", "holds spectral coefficients", 2));
  EXPECT_TRUE(refuses("synthesize good.grib out.txt", "unknown output format"));
  EXPECT_TRUE(refuses("synthesize good.grib absent/out.nc", "cannot create", 2));
  EXPECT_THAT(listing(), testing::ElementsAre("cut.grib", "cut.nc", "empty", "good.grib", "text"));
}

TEST_F(BadInput, GridsAndSizes) {
  save_coefficients("in.npy", 3);
  ASSERT_TRUE(succeeds("synthesize in.npy values.nc --grid O4"));
  EXPECT_TRUE(refuses("synthesize in.npy out.nc --grid X12", "unknown grid 'X12'", 2));
  EXPECT_TRUE(refuses("analyze values.nc out.nc --truncation 4", "reaches T3", 3));
  EXPECT_TRUE(refuses("bench --truncation 8 --grid F4", "reaches T7"));
  EXPECT_TRUE(refuses("bench --truncation 7 --grid F4 --sectors 2", "needs --host-layout"));
  EXPECT_TRUE(refuses("bench --truncation 7 --grid F4 --host-layout --sectors 3", "not divide", 2));
  EXPECT_TRUE(refuses("bench --truncation 7 --domain disk --host-layout", "needs the sphere"));
  EXPECT_TRUE(refuses("synthesize in.npy out.nc --grid F500000", "memory", 2));
  EXPECT_TRUE(refuses("verify --truncation 999999 --grid F500000", "memory"));
  EXPECT_TRUE(refuses("bench --truncation 7999 --grid O8000 --fields 1000000", "memory", 2));
  EXPECT_TRUE(refuses("plan --truncation 3 --grid F0", "unknown grid", 2));
  EXPECT_TRUE(refuses("--nonsense", "--nonsense", 3));
}

TEST_F(BadInput, ALateFailureKeepsTheOlderFile) {
  // The last number is in the second batch.
  save_coefficients("in.npy", 1, 70);
  std::string bytes = io::bytes_of(path("in.npy"));
  save("in.npy", bytes.replace(bytes.size() - 8, 8, 8, '\xff'));
  save("out.nc", "older");
  EXPECT_TRUE(refuses("synthesize in.npy out.nc", "NaN", 3));
  EXPECT_EQ(io::bytes_of(path("out.nc")), "older");
  EXPECT_THAT(listing(), testing::ElementsAre("in.npy", "out.nc"));
}

TEST_F(BadInput, AWriteThatFailsLeavesNothing) {
  // The limit is 8 MiB or twice that, by the shell's unit. MPI's own files must fit into it.
  save_coefficients("in.npy", 1);
  for (const std::string name : {"out.nc", "out.npy"}) {
    const Finished run = shell("ulimit -f 16384; OMPI_MCA_btl=self '" SAGITTA_PROGRAM
                               "' synthesize in.npy --grid latlon:300x8192 " +
                               name);
    EXPECT_EQ(run.status, 2);
    EXPECT_THAT(run.err, testing::MatchesRegex("sagitta: out[^\n]*File too large\n"));
  }
  EXPECT_THAT(listing(), testing::ElementsAre("in.npy"));
}

TEST_F(BadInput, SignalsLeaveNoTemporaryFile) {
  const auto end_by = [&](int signal) {
    remove_if_interrupted(save("partial", "half"));
    const DecoderCrashGuard watch;
    std::raise(signal);
  };
  EXPECT_EXIT(end_by(SIGTERM), testing::KilledBySignal(SIGTERM), "");
  EXPECT_THAT(listing(), testing::IsEmpty());
  EXPECT_EXIT(end_by(SIGSEGV), testing::ExitedWithCode(2), "^sagitta: .*damaged");
  EXPECT_THAT(listing(), testing::IsEmpty());
}

}  // namespace
}  // namespace sagitta::cli
