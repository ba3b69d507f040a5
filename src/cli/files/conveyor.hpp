#pragma once

#include <functional>
#include <list>

#include "cli/files/passage.hpp"
#include "cli/files/source.hpp"

namespace sagitta::cli {

/// Takes a file's fields through their legs, in batches whose memory does not depend on the file's
/// length. All but its accessors are collective.
class Conveyor {
 public:
  /// The results for those fields of a batch that share a leg, and for their partners.
  struct Load {
    Range batch;
    const Leg& leg;
    const Passage& passage;
    const Selection& selection;
    const Rows& rows;
  };

  /// Both arguments must outlive it.
  Conveyor(const Arguments& arguments, const Communicator& world);

  const Source& source() const { return source_; }
  const Leg& leg_of(Index field) const { return legs_[source_.space_of(field)]; }
  /// The latest few are kept.
  const Passage& passage(Index leg);

  /// For each batch of the first `fields` fields: take(load) for each of its legs, then end(batch).
  void run(Index fields, const std::function<void(const Load&)>& take,
           const std::function<void(Range batch)>& end);

 private:
  double batch_bytes() const;
  Index fitting(const Leg& leg) const;
  Range batch_from(Index first, Index fields) const;
  void require_room() const;

  const Arguments& arguments_;
  const Communicator& world_;
  Source source_;
  std::vector<Leg> legs_;
  std::list<std::pair<Index, std::unique_ptr<Passage>>> passages_;
};

}  // namespace sagitta::cli
