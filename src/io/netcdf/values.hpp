#pragma once

#include "io/labels/label.hpp"
#include "io/netcdf/file.hpp"
#include "io/slabs.hpp"

namespace sagitta::io {

/// Takes a variable's stored numbers to values as CF says: unpacked, and with NaN for what is
/// missing.
class Unpacking {
 public:
  /// A coordinate's valid range is often stale, and is ignored.
  Unpacking(const NetcdfVariable& variable, bool is_field);

  void apply(std::span<double> numbers) const;
  bool is_packed() const { return scale_ != 1 || offset_ != 0; }

 private:
  struct Limits {
    double least = -std::numeric_limits<double>::infinity();
    double most = std::numeric_limits<double>::infinity();

    bool exclude(double x) const { return x < least || x > most; }
  };

  void read_marks(const NetcdfVariable& variable);
  void read_limits(const NetcdfVariable& variable);

  double scale_;
  double offset_;
  /// 2^bits if `_Unsigned` marks a signed type as unsigned, and otherwise 0.
  double modulus_;
  std::vector<double> marks_;
  /// A number is invalid if both exclude it.
  Limits stored_;
  Limits unpacked_;
};

/// The variable as it is stored, for fields that fill these of its dimensions.
StoredArray stored_array(const NetcdfFile& file, const NetcdfVariable& variable,
                         std::vector<Index> horizontal);

/// Its numbers, as a double, which cannot overflow.
double size_of(const NetcdfFile& file, const NetcdfVariable& variable);

/// All of a variable of numbers or text, unpacked, and with its lasting attributes.
Array read_array(const NetcdfFile& file, const NetcdfVariable& variable);

/// The attributes that are not about the way in which its numbers are stored.
Attributes lasting_attributes(const NetcdfVariable& variable);

}  // namespace sagitta::io
