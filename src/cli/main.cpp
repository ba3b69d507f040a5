#include <mpi.h>
#include <sys/resource.h>

#include <csignal>
#include <cstdlib>
#include <exception>
#include <iostream>

#include "cli/commands.hpp"
#include "cli/plane_problem.hpp"
#include "cli/thread_share.hpp"
#include "io/text.hpp"
#include "kernels/simd.hpp"
#include "mpi/launcher.hpp"
#include "sagitta/sphere.hpp"

namespace sagitta::cli {
namespace {

void print_notice(const std::string& text) {
  std::cerr << "sagitta: " + io::printable(text) + "\n";
}

std::string describe(const Arguments& arguments, int ranks) {
  const Index truncation = *arguments.truncation;
  const Options options = arguments.options_for(truncation);
  if (arguments.domain)
    return describe_plan(*arguments.domain, truncation, ranks, options, plane_grid(arguments));
  const Grid& grid = *arguments.sphere_grid;
  return arguments.precision == Precision::single
             ? describe_plan<float>(grid, truncation, ranks, options)
             : describe_plan<double>(grid, truncation, ranks, options);
}

Outcome dispatch(Arguments arguments, const Communicator& world) {
  if (arguments.options.threads == 0) arguments.options.threads = thread_share(world);
  switch (arguments.command) {
    case Command::print:
      break;
    case Command::synthesize:
    case Command::analyze:
    case Command::regrid:
    case Command::derive:
    case Command::rotate:
      return transform_file(arguments, world);
    case Command::spectrum:
      return spectrum(arguments, world);
    case Command::info:
      return info(arguments, world);
    case Command::verify:
      return verify(arguments, world);
    case Command::bench:
      return bench(arguments, world);
    case Command::model:
      return run_model(arguments, world);
    case Command::plan:
      return {describe(arguments, arguments.ranks.value_or(world.size()))};
  }
  return {arguments.text};
}

void print_output(const std::string& text) {
  if (!(std::cout << text << std::flush)) throw Error("cannot write to the standard output");
}

/// The arguments, or else why they are refused, which can be told once MPI has started.
struct CommandLine {
  CommandLine(int argc, const char* const* argv) {
    try {
      arguments = parse_arguments(argc, argv);
    } catch (...) {
      refusal = std::current_exception();
    }
  }

  Arguments arguments;
  std::exception_ptr refusal;
};

int run_on_world(const CommandLine& line) {
  const Communicator world(MPI_COMM_WORLD, Options{}.message_limit);
  Outcome outcome;
  int status = EXIT_SUCCESS;
  try {
    world.together([&] {
      if (line.refusal) std::rethrow_exception(line.refusal);
      if (const char* simd = std::getenv("SAGITTA_SIMD")) force_simd(simd);
    });
    world.together([&] { outcome = dispatch(line.arguments, world); });
    world.together([&] {
      if (world.rank() == 0) print_output(outcome.output);
    });
    if (outcome.failed) status = kCheckFailed;
  } catch (const Error& error) {
    outcome.notice = error.what();
    status = kRefused;
  }
  if (world.rank() == 0 && !outcome.notice.empty()) print_notice(outcome.notice);
  // mpirun ends all ranks when one fails, so none may leave before the line is out.
  MPI_Barrier(world.get());
  return status;
}

void start_mpi() {
  // Without mpirun, Open MPI would start a daemon, which only spawning needs.
  setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
  const bool has_pmix = std::getenv("PMIX_RANK") != nullptr;
  // Such processes all get the same session folder, and one that ends removes it under another that
  // starts. A lone process needs none.
  if (!has_pmix && std::getenv("PMI_RANK") == nullptr)
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
#ifdef OPEN_MPI
  // In a step of Slurm's, such as salloc's shell, version 4 aborts without PMIx. Outside one, it
  // starts a lone process. If several tasks are meant as one job, that must not happen.
  if (!has_pmix && launched_tasks() == 1) unsetenv("SLURM_STEP_ID");
#endif
  int provided = 0;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
}

int run_with_mpi(const CommandLine& line) {
  start_mpi();
  int status = kRefused;
  try {
    status = run_on_world(line);
  } catch (const std::exception& error) {
    // MPI itself has failed, so the ranks cannot agree.
    print_notice(error.what());
    int ranks = 0;
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    if (ranks != 1) MPI_Abort(MPI_COMM_WORLD, status);
  }
  MPI_Finalize();
  return status;
}

/// The help and the version work even where MPI cannot start.
int print_without_mpi(const std::string& text) {
  try {
    if (launched_rank() == 0) print_output(text);
    return EXIT_SUCCESS;
  } catch (const Error& error) {
    print_notice(error.what());
    return kRefused;
  }
}

int run(int argc, const char* const* argv) {
  const CommandLine line(argc, argv);
  const bool only_prints = !line.refusal && line.arguments.command == Command::print;
  return only_prints ? print_without_mpi(line.arguments.text) : run_with_mpi(line);
}

bool has_memory_limit() {
  return std::ranges::any_of(std::array{RLIMIT_AS, RLIMIT_DATA}, [](auto resource) {
    rlimit limit{};
    return getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  });
}

}  // namespace
}  // namespace sagitta::cli

int main(int argc, char** argv) {
  // A limit on file sizes then gives an error, like a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  const int status = sagitta::cli::run(argc, argv);
  // OpenBLAS's exit handler waits for its threads, which may ask for memory for ever.
  if (sagitta::cli::has_memory_limit()) std::_Exit(status);
  return status;
}
