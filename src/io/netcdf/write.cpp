#include <algorithm>
#include <cmath>
#include <utility>

#include "io/encoder.hpp"
#include "io/netcdf/classic.hpp"
#include "io/netcdf/header.hpp"

namespace sagitta::io {
namespace {

Index numbers_in_field(const NetcdfHeader::Variable& variable) {
  Index size = 1;
  for (const std::size_t length : std::span(variable.shape).subspan(variable.outer_rank))
    size *= static_cast<Index>(length);
  return size;
}

class Netcdf4Encoder : public Encoder {
 public:
  Netcdf4Encoder(const OutputFile& file, const Contents& contents, int deflation)
      : header_(file.temporary(), contents, deflation, notes_), variables_(contents.fields()) {
    for (const NetcdfHeader::Variable& variable : header_.variables()) {
      for (const auto& [field, place] : variable.cube.places) variables_[field] = &variable;
    }
  }

  std::string encode(Index field, std::span<const double> data) override {
    const NetcdfHeader::Variable& variable = *variables_[field];
    require_range(data, variable.cube.label.is_single);
    std::vector<std::size_t> start(variable.shape.size());
    std::vector<std::size_t> count = variable.shape;
    for (std::size_t k = variable.outer_rank, rest = variable.cube.places.at(field); k-- > 0;) {
      start[k] = rest % count[k];
      rest /= std::exchange(count[k], 1);
    }
    const auto is_missing = [](double x) { return std::isnan(x); };
    std::vector<double> marked;
    if (std::ranges::any_of(data, is_missing)) {
      std::ranges::replace_copy_if(data, std::back_inserter(marked), is_missing, variable.fill);
      data = marked;
    }
    call_netcdf(nc_put_vara_double, variable.defined.group, variable.defined.id, start.data(),
                count.data(), data.data());
    return {};
  }

  std::string finish() override {
    header_.close();
    return {};
  }

 private:
  NetcdfHeader header_;
  std::vector<const NetcdfHeader::Variable*> variables_;
};

}  // namespace

// Without a record dimension, a classic file holds each variable in one piece.
std::vector<Slot> lay_out_netcdf(const OutputFile& file, const Contents& contents, Notes& notes) {
  NetcdfHeader header(file.temporary(), contents, {}, notes);
  header.close();
  const std::vector<Index> starts = classic_netcdf_offsets(InputFile(file.temporary()));
  std::vector<Slot> slots(contents.fields());
  for (const NetcdfHeader::Variable& variable : header.variables()) {
    const Hypercube& cube = variable.cube;
    const Index size = numbers_in_field(variable);
    const auto slot_at = [&](Index place) {
      return Slot{starts[variable.defined.id] + (cube.label.is_single ? 4 : 8) * place * size,
                  variable.fill, cube.label.is_single, true};
    };
    std::vector<bool> is_taken(cube.size());
    for (const auto& [field, place] : cube.places) {
      slots[field] = slot_at(place);
      is_taken[place] = true;
    }
    for (Index place = 0; place < cube.size(); ++place) {
      if (!is_taken[place]) slot_at(place).write(file, 0, std::vector<double>(size, NAN));
    }
  }
  return slots;
}

std::unique_ptr<Encoder> make_netcdf4_encoder(const OutputFile& file, const Contents& contents,
                                              int deflation) {
  return std::make_unique<Netcdf4Encoder>(file, contents, deflation);
}

}  // namespace sagitta::io
