#pragma once

#include "io/netcdf/horizontal.hpp"
#include "io/netcdf/hypercube.hpp"

namespace sagitta::io {

/// A new NetCDF file with all but the numbers of its fields. It stays open until `close`.
class NetcdfHeader {
 public:
  struct Variable {
    Hypercube cube;
    Defined defined;
    /// Of the outer dimensions that it has in the file, and then of the others.
    std::vector<std::size_t> shape;
    std::size_t outer_rank;
    /// Stands for a missing value.
    double fill;
  };

  /// With a `deflation`, which may be 0, it is NetCDF-4. `notes` learns what cannot be carried.
  NetcdfHeader(const std::filesystem::path& path, const Contents& contents,
               std::optional<int> deflation, Notes& notes);

  const std::vector<Variable>& variables() const { return variables_; }
  void close() { file_.close(); }

 private:
  void define_fields(Hypercube cube);
  const Horizontal& horizontal_of(const Label& label);
  void drop_lone_dimensions(Hypercube& cube);
  Attributes define_sphere(const Label& label, ArrayWriter::Scope& scope);
  void set_chunks(const Variable& variable) const;
  void carry_others(const Source& source, const std::set<std::string>& with_fields);

  const Contents& contents_;
  std::optional<int> deflation_;
  Notes& notes_;
  std::vector<Hypercube> cubes_;
  Definitions file_;
  ArrayWriter arrays_{file_};
  std::map<std::pair<Index, const Frame*>, Horizontal> horizontals_;
  std::optional<Array> first_times_;
  std::vector<Variable> variables_;
};

}  // namespace sagitta::io
