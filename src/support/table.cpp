#include "support/table.hpp"

#include <algorithm>

#include "support/threads.hpp"

namespace sagitta {

TableMaker private_tables(int threads) {
  return [threads](std::span<const TableRecipe> recipes) {
    int last = -1;
    for (const TableRecipe& recipe : recipes) {
      recipe.keep(Table(recipe.bytes, Table::Home::own));
      last = std::max(last, recipe.stage);
    }
    for (int stage = 0; stage <= last; ++stage) {
      parallel_for(std::ssize(recipes), threads, [&](Index i, int) {
        if (recipes[i].stage == stage) recipes[i].fill();
      });
    }
  };
}

}  // namespace sagitta
