#include <array>
#include <bit>
#include <cstring>
#include <set>

#include "io/decoder.hpp"
#include "io/npy/header.hpp"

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
    if (wants("field")) attempt("its array", [&] { add_fields(space_for(request)); });
    check_found();
  }

  void decode(Range fields, std::span<double> out) const override {
    const Index size = contents_.space().size() / parts_;
    if (decodes_parts()) return decode_part(fields.begin, 0, out);
    // The field varies fastest, then the row.
    const Index count = contents().fields();
    scan({0, count * size}, [&](Index i, const char* bytes) {
      if (!fields.contains(i % count)) return;
      const Index row = i / count % rows_;
      const Index column = i / count / rows_;
      store(bytes, out, (i % count - fields.begin) * size + row * (size / rows_) + column);
    });
  }

  bool decodes_parts() const override { return !header_.fortran_order; }

  void decode_part(Index field, Index first, std::span<double> out) const override {
    const Index begin = (field * contents_.space().size() + first) / parts_;
    scan({begin, begin + ssize(out) / parts_},
         [&](Index i, const char* bytes) { store(bytes, out, i - begin); });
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

  void store(const char* bytes, std::span<double> out, Index element) const {
    for (Index part = 0; part < parts_; ++part, bytes += width_) {
      out[element * parts_ + part] =
          width_ == 4 ? load<float>(bytes, swapped_) : load<double>(bytes, swapped_);
    }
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
    if (kind == Kind::coefficients) return Space::of_coefficients(shape.back(), domain);
    if (request.grid && !domain) return Space::of(Grid::parse(*request.grid));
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
    std::vector<Index> expected = space.shape();
    if (expected.size() == 2 && shape.size() < 3 && shape.back() == space.size()) {
      expected = {space.size()};
    }
    rows_ = expected.front();
    const Index count = shape.size() > expected.size() ? shape.front() : 1;
    if (shape.size() > expected.size()) expected.insert(expected.begin(), count);
    if (shape != expected) {
      refuse_shape("does not fit " + space.name() + ", where a field has the shape " +
                   shape_text(space.shape()));
    }
    for (Index i = 0; i < count; ++i) {
      Label label{{"field", {}}};
      if (count > 1) label.coordinates.push_back({{"index", {}}, static_cast<double>(i)});
      contents_.add(std::move(label), space);
    }
  }

  [[noreturn]] void refuse_shape(const std::string& cause) const {
    throw Error("its shape " + shape_text(header_.shape) + " " + cause);
  }

  /// Calls visit(i, bytes) for the array's elements, in the file's order.
  template <class Visit>
  void scan(Range elements, const Visit& visit) const {
    constexpr Index chunk = Index{1} << 16;
    const Index stride = width_ * parts_;
    for (Index first = elements.begin; first < elements.end; first += chunk) {
      const Index end = std::min(first + chunk, elements.end);
      const std::string bytes = file_.text({start_ + first * stride, start_ + end * stride});
      for (Index i = first; i < end; ++i) visit(i, bytes.data() + (i - first) * stride);
    }
  }

  InputFile file_;
  NpyHeader header_;
  Index start_ = 0;  ///< of the data
  Index parts_ = 1;  ///< real numbers in an element
  Index width_ = 0;  ///< bytes in a real number
  Index rows_ = 1;   ///< the first axis of a field
  bool swapped_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_npy(const std::filesystem::path& path, const Request& request) {
  return std::make_unique<NpyDecoder>(path, request);
}

}  // namespace sagitta::io
