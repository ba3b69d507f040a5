#include "mpi/all_to_all_transposer.hpp"

#include <vector>

#include "mpi/cell_rows.hpp"

namespace sagitta {
namespace {

class AllToAllTransposer final : public Transposer {
 public:
  AllToAllTransposer(const Communicator& comm, const Distribution& distribution, Index cell_bytes)
      : rows_(distribution, comm.rank()),
        starts_(rows_.count()),
        blocks_(comm, rows_.most(cell_bytes), Mailboxes::Use::often) {}

  void resize(Index cell_bytes, Index window) override {
    blocks_.open();
    if (cell_bytes == cell_bytes_ && window == window_) return;
    rows_.lay_out(cell_bytes_ = cell_bytes, window_ = window,
                  [&](Index row, bool is_first, int peer, Index offset) {
                    starts_[row] = offset + (is_first ? blocks_.on_first_side(peer)
                                                      : blocks_.on_second_side(peer));
                  });
  }

  std::byte* by_order(Index ring) const override { return starts_[ring]; }
  std::byte* by_ring(Index ring, int holder) const override {
    return starts_[rows_.number(ring, holder)];
  }

  void start(Side to) override {
    blocks_.start(to == Side::rings ? Way::forward : Way::back, rows_.sizes());
  }
  void progress() override { blocks_.progress(); }
  void finish() override { blocks_.finish(); }

 private:
  CellRows rows_;
  Index cell_bytes_ = -1;
  Index window_ = 0;
  std::vector<std::byte*> starts_;  // of each row
  Mailboxes blocks_;
};

}  // namespace

std::unique_ptr<Transposer> make_all_to_all_transposer(const Communicator& comm,
                                                       const Distribution& distribution,
                                                       Index cell_bytes) {
  std::unique_ptr<Transposer> transposer;
  comm.together(
      [&] { transposer = std::make_unique<AllToAllTransposer>(comm, distribution, cell_bytes); });
  return transposer;
}

Index all_to_all_transposer_bytes(const Distribution& distribution, int rank, Index cell_bytes) {
  return CellRows(distribution, rank).most(cell_bytes).total(rank);
}

}  // namespace sagitta
