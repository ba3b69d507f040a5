#include "support/archive.hpp"

#include <gtest/gtest.h>

namespace sagitta {
namespace {

struct Tree {
  Range range;
  std::vector<std::vector<double>> rows;
  std::vector<Tree> children;

  bool operator==(const Tree&) const = default;

  template <class Archive>
  void members(Archive& archive) {
    archive(children, rows, range);
  }
};

Tree make_tree(Index depth) {
  Tree tree{{-depth, Index{1} << 40}, {{}, std::vector<double>(depth, 0.1), {}}, {}};
  for (Index i = 0; i < depth; ++i) tree.children.push_back(make_tree(i));
  return tree;
}

TEST(Archive, RestoresNestedAndEmptyMembersOverOldContents) {
  Tree tree = make_tree(4);
  char last = 'z';
  Packer pack;
  pack(tree, last);
  const Bytes bytes = pack.take();
  Tree copy = make_tree(6);
  last = 0;
  Unpacker{bytes}(copy, last);
  EXPECT_EQ(copy, tree);
  EXPECT_EQ(last, 'z');
}

TEST(Archive, ATeamSharesResultsInOrder) {
  EXPECT_EQ(share(Team(2), 5, make_tree), make_tree(5).children);
  EXPECT_TRUE(share(Team(2), 0, make_tree).empty());
}

TEST(Archive, AFailedTaskThrowsFromTheTeam) {
  const auto task = [](Index i) { return i == 3 ? throw Error("failed") : make_tree(i); };
  EXPECT_THROW(share(Team(2), 5, task), Error);
}

}  // namespace
}  // namespace sagitta
