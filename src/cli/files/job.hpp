#pragma once

#include "cli/files/conversion.hpp"
#include "io/input.hpp"
#include "mpi/communicator.hpp"

namespace sagitta::cli {

/// A field of the input, and what is done to it as it is read.
struct Reading {
  Index field = -1;
  io::Treatment treatment = {};
};

/// A scalar or a pair, on its way through a Conversion.
struct Task {
  Index conversion = 0;
  std::array<Reading, 2> inputs = {};
};

/// A field of the output.
struct Product {
  Index task = 0;
  /// Which of the conversion's results it is.
  Index result = 0;
  /// Whether it is the task's input of that index again, and not a mixture of both.
  bool is_same_quantity = true;
};

/// All that a command does with its files.
struct Job {
  /// Throws if the command cannot take these fields.
  static Job of(const Arguments& arguments, const io::Contents& input);

  /// Collective. Gives all ranks the conversions, tasks and products of rank 0.
  void share(const Communicator& world);

  const Conversion& conversion_of(Index product) const {
    return conversions[tasks[products[product].task].conversion];
  }

  std::vector<Conversion> conversions;
  std::vector<Task> tasks;
  std::vector<Product> products;
  /// The products' labels, and what the user must be told, on the ranks that have the input.
  io::Contents output;
  io::Notes notes;
};

}  // namespace sagitta::cli
