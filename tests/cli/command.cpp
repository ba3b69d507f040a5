#include "cli/command.hpp"

#include <sys/wait.h>

#include <cmath>
#include <cstdlib>
#include <regex>

#include "real_files.hpp"

namespace sagitta::cli {
namespace {

testing::AssertionResult judge(bool good, const std::string& arguments, const Finished& run) {
  return testing::AssertionResult(good)
         << "sagitta " << arguments << "\nexit " << run.status << "\n"
         << run.out << run.err;
}

/// Open MPI 5's launcher adds these to a failure, and no setting turns them off.
std::string without_launchers_notices(const std::string& text) {
  static const std::regex notices(
      R"(-{74}\nprterun detected[\s\S]*?-{74}\n|\[.*PMIX_ERR_UNREACH.*\n)");
  return std::regex_replace(text, notices, "");
}

}  // namespace

Finished CommandTest::shell(const std::string& line) const {
  const std::string command =
      "cd '" + folder().string() + "' && (" + line + ") </dev/null >stdout 2>stderr";
  const int status = std::system(command.c_str());
  Finished run{WIFEXITED(status) ? WEXITSTATUS(status) : -1, io::bytes_of(path("stdout")),
               without_launchers_notices(io::bytes_of(path("stderr")))};
  remove(path("stdout"));
  remove(path("stderr"));
  return run;
}

Finished CommandTest::sagitta(const std::string& arguments, int ranks) const {
  const std::string launcher = ranks > 0 ? SAGITTA_MPIRUN " " + std::to_string(ranks) : "";
  return shell(SAGITTA_ENVIRONMENT " " + launcher + " '" SAGITTA_PROGRAM "' " + arguments);
}

testing::AssertionResult CommandTest::succeeds(const std::string& arguments, int ranks) const {
  const Finished run = sagitta(arguments, ranks);
  return judge(run.status == 0 && run.err.empty(), arguments, run);
}

testing::AssertionResult CommandTest::refuses(const std::string& arguments,
                                              const std::string& cause, int ranks) const {
  const Finished run = sagitta(arguments, ranks);
  const bool one_line =
      run.err.starts_with("sagitta: ") && run.err.find('\n') == run.err.size() - 1;
  const bool names_cause = run.err.find(cause) != std::string::npos;
  return judge(run.status == 2 && run.out.empty() && one_line && names_cause, arguments, run);
}

std::vector<double> CommandTest::save_coefficients(const std::string& name, Index truncation,
                                                   Index fields) const {
  const Space space = Space::of(truncation);
  std::vector<double> numbers = io::random_numbers(fields * space.size());
  for (Index field = 0; field < fields; ++field) {
    for (Index n = 0; n <= truncation; ++n) numbers[field * space.size() + 2 * n + 1] = 0;
  }
  save(name, io::unnamed(space, fields), numbers);
  return numbers;
}

void DataTest::SetUp() {
  const Path data = data_folder();
  if (!is_directory(data)) GTEST_SKIP() << "no real files in " << data << ": set SAGITTA_DATA";
  create_directory_symlink(data, path("data"));
}

double number_after(const std::string& output, const std::string& text) {
  const auto place = output.find(text);
  return place == std::string::npos ? NAN : std::stod(output.substr(place + text.size()));
}

}  // namespace sagitta::cli
