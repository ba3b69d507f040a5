#include "io/contents.hpp"

namespace sagitta::io {

Contents::Contents(const Space& space, std::vector<Label> fields) {
  for (Label& label : fields) add(std::move(label), space);
}

void Contents::add(Label label, const Space& space) {
  if (fields() == kMostFields) {
    throw Error("it has more than " + std::to_string(kMostFields) + " fields");
  }
  label.space = index_in(spaces, space);
  labels.push_back(std::move(label));
}

}  // namespace sagitta::io
