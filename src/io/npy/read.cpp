#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <set>

#include "io/decoder.hpp"
#include "io/npy/header.hpp"
#include "io/points/grid_names.hpp"
#include "io/slabs.hpp"
#include "io/strides.hpp"

namespace sagitta::io {
namespace {

template <class Real>
double load(const char* bytes, bool swapped) {
  std::array<char, sizeof(Real)> copy{};
  std::memcpy(copy.data(), bytes, copy.size());
  if (swapped) std::ranges::reverse(copy);
  return std::bit_cast<Real>(copy);
}

class NpyDecoder : public Decoder {
 public:
  NpyDecoder(const std::filesystem::path& path, const Request& request)
      : Decoder(request), file_(path) {
    read_header();
    if (!wants("field")) return;
    attempt("its array", [&](Label&) {
      square_ = parts_ == 2 && !request.domain ? request.square : std::nullopt;
      if (request.square && !square_)
        throw Error("--square needs complex coefficients on the sphere");
      if (!square_ && parts_ == 2 && !request.domain) look_for_square();
      add_fields(space_for(request));
      if (parts_ == 1 && request.grid && !request.domain && !request.space &&
          !named_grid(*request.grid).order.is_plain()) {
        found_.notes.insert(
            "the array is taken in the grid's order, from north to south and eastwards from 0, "
            "which is not that of " +
            *request.grid);
      }
    });
  }

  void decode(Index field, std::span<double> out) const override {
    if (!square_) return read_field(field, out);
    const Index side = header_.shape.back();
    std::vector<double> square(2 * side * side);
    read_field(field, square);
    auto next = out.begin();
    for (Index m = 0; m < side; ++m) {
      for (Index n = 0; n < side; ++n) {
        const double* x = &square[2 * (square_ == Square::nm ? n * side + m : m * side + n)];
        if (n >= m) next = std::copy_n(x, 2, next);
        if (n < m && (x[0] != 0 || x[1] != 0))
          throw Error(
              "it is not zero where m > n; --square takes nm for X[n, m], and mn for X[m, n]");
      }
    }
  }

  bool decodes_alone(Index /*field*/) const override { return !header_.fortran_order; }
  bool decodes_parts() const override { return !header_.fortran_order && !square_; }

  void decode_part(Index field, Index first, std::span<double> out) const override {
    read_numbers(field * size_ + first, out);
  }

 private:
  void read_header() {
    const Index version = file_.number(6, 1);
    if (version < 1 || version > 3) throw Error("unknown .npy version " + std::to_string(version));
    const Index text_start = version == 1 ? 10 : 12;
    Index length = 0;
    for (Index i = text_start - 1; i >= 8; --i) length = length * 256 + file_.number(i, 1);
    start_ = text_start + length;
    header_ = NpyHeader::parse(file_.text({text_start, start_}));

    const std::string& type = header_.type;
    if (!std::set<std::string>{"<f4", ">f4", "<f8", ">f8", "<c8", ">c8", "<c16", ">c16"}.contains(
            type)) {
      throw Error("its type is '" + type + "', not float32, float64, complex64 or complex128");
    }
    swapped_ = type[0] != kNativeOrder;
    parts_ = type[1] == 'c' ? 2 : 1;
    width_ = std::stoi(type.substr(2)) / parts_;

    auto bytes = static_cast<double>(width_ * parts_);
    for (const Index side : header_.shape) bytes = std::min(bytes * side, 0x1p60);
    if (header_.shape.empty() || bytes == 0) refuse_shape("holds no field");
    file_.require(start_ + static_cast<Index>(bytes));
  }

  /// Those from `first` on, in the file's order. A complex number counts as two.
  void read_numbers(Index first, std::span<double> out) const {
    constexpr Index piece = Index{1} << 16;
    for (Index done = 0; done < ssize(out); done += piece) {
      const Index count = std::min(piece, ssize(out) - done);
      const Index begin = start_ + (first + done) * width_;
      const std::string bytes = file_.text({begin, begin + count * width_});
      for (Index i = 0; i < count; ++i) {
        out[done + i] = width_ == 4 ? load<float>(&bytes[4 * i], swapped_)
                                    : load<double>(&bytes[8 * i], swapped_);
      }
    }
  }

  void read_field(Index field, std::span<double> out) const {
    if (!header_.fortran_order) return read_numbers(field * size_, out);
    std::vector<double> by_columns(size_);
    slabs_.read(transposed_, {0, field, 0}, by_columns);
    const std::array counts{rows_, size_ / parts_ / rows_, parts_};
    const std::array strides{parts_, rows_ * parts_, Index{1}};
    auto next = out.begin();
    for_each_offset(counts, strides, 0, [&](Index i) { *next++ = by_columns[i]; });
  }

  /// In Fortran's order the array is (point, field, part), and only whole points are worth reading.
  void describe_transposed(Index fields) {
    transposed_ = {{size_ / parts_, fields, parts_},
                   {1, fields, parts_},
                   {0, 2},
                   width_ == 4,
                   [=, this](const Box& box, std::span<double> out) {
                     const Index run = box.count[1] * parts_;
                     const Index first = (box.start[0] * fields + box.start[1]) * parts_;
                     if (box.count[1] == fields) return read_numbers(first, out);
                     for (Index i = 0; i < box.count[0]; ++i)
                       read_numbers(first + i * fields * parts_, out.subspan(i * run, run));
                   }};
  }

  /// Speaks up if the array looks like one field's X(n,m), with zeros where m > n.
  void look_for_square() {
    const std::vector<Index>& shape = header_.shape;
    const Index side = shape.back();
    if (shape.size() < 2 || side < 2 || shape[shape.size() - 2] != side) return;
    const std::string advice = "give --square nm for X[n, m], or --square mn for X[m, n]";
    const Index truncation = std::llround((std::sqrt(8.0 * side + 1) - 3) / 2);
    if (shape.size() > 2 || Space::of(truncation).size() != 2 * side)
      refuse_shape("is no list of triangular truncations; if its fields are squares, " + advice);
    std::array<bool, 2> is_zero{true, true};
    std::vector<double> row(2 * side);
    for (Index i = 0; i < side && (is_zero[0] || is_zero[1]); ++i) {
      read_numbers(2 * i * side, row);
      for (Index j = 0; j < 2 * side; ++j) is_zero[j / 2 > i] &= row[j] == 0 || j / 2 == i;
    }
    if (!is_zero[0] && !is_zero[1]) return;
    found_.notes.insert("the square array is taken as " + counted(side, "field") + " of T" +
                        std::to_string(truncation) + ", though it is triangular; if it is one, " +
                        advice);
  }

  Space space_for(const Request& request) const {
    const std::vector<Index>& shape = header_.shape;
    const std::optional<Domain>& domain = request.domain;
    Kind kind = parts_ == 2 ? Kind::coefficients : Kind::values;
    if (domain && !domain->is_complex()) {
      if (parts_ == 2) throw Error("it is complex, and all is real on the " + domain->name());
      kind = request.kind.value_or(request.grid || shape.size() == 3 ? kind : Kind::coefficients);
    }
    require_kind("field", kind, request);
    if (square_) return Space::of(shape.back() - 1);
    if (kind == Kind::coefficients) return Space::of_coefficients(shape.back(), domain);
    if (request.grid && !domain) return request.named_space();
    if (request.grid) return Space::of(*domain, DomainGrid::parse(*request.grid));

    if (domain && domain->shape() == Domain::Shape::deltoid)
      return Space::of(*domain, {1, shape.back()});
    if (domain && shape.size() >= 2) {
      // Two axes might also be fields and points, unless they make just the default grid.
      const DomainGrid nodes{shape[shape.size() - 2], shape.back()};
      if (shape.size() > 2 || domain->least_grid(domain->max_truncation(nodes)) == nodes)
        return Space::of(*domain, nodes);
    }
    refuse_shape("does not say what its grid is: give --grid, or to regrid --input-grid");
  }

  void add_fields(const Space& space) {
    const std::vector<Index>& shape = header_.shape;
    // A full grid may also be flat, and a lone field needs no axis of fields.
    std::vector<Index> expected = square_ ? std::vector(2, shape.back()) : space.shape();
    size_ = square_ ? 2 * shape.back() * shape.back() : space.stored_size();
    if (expected.size() == 2 && shape.size() < 3 && shape.back() == size_) expected = {size_};
    rows_ = expected.front();
    const Index count = shape.size() > expected.size() ? shape.front() : 1;
    if (shape.size() > expected.size()) expected.insert(expected.begin(), count);
    if (shape != expected) {
      refuse_shape("does not fit " + space.name() + ", where a field has the shape " +
                   shape_text(square_ ? std::vector(2, shape.back()) : space.shape()));
    }
    describe_transposed(count);
    for (Index i = 0; i < count; ++i) {
      Label label{.quantity = {"field", {}}, .is_single = width_ == 4};
      if (count > 1) label.coordinates.push_back({{"index", {}}, static_cast<double>(i)});
      found_.contents.add(std::move(label), space);
    }
  }

  [[noreturn]] void refuse_shape(const std::string& cause) const {
    throw Error("its shape " + shape_text(header_.shape) + " " + cause);
  }

  InputFile file_;
  NpyHeader header_;
  Index start_ = 0;  ///< of the data
  Index parts_ = 1;  ///< real numbers in an element
  Index width_ = 0;  ///< bytes in a real number
  Index rows_ = 1;   ///< the first axis of a field
  Index size_ = 0;   ///< real numbers in a field
  bool swapped_ = false;
  std::optional<Square> square_;
  StoredArray transposed_;
  mutable SlabCache slabs_;
};

}  // namespace

std::unique_ptr<Decoder> open_npy(const std::filesystem::path& path, const Request& request) {
  return std::make_unique<NpyDecoder>(path, request);
}

}  // namespace sagitta::io
