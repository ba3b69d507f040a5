#include "io/netcdf/classic.hpp"

#include <array>
#include <vector>

namespace sagitta::io {
namespace {

void require_intact(bool condition) {
  if (!condition) throw Error("the NetCDF header is damaged");
}

/// Sizes from a damaged header may be anything, so they saturate.
Index capped(double size) { return static_cast<Index>(std::min(size, 0x1p60)); }
Index product(Index a, Index b) { return capped(static_cast<double>(a) * b); }

/// Walks through a header, by the grammar in NetCDF's "File Format Specifications".
class Header {
 public:
  explicit Header(const InputFile& file) : file_(file), version_(file.number(3, 1)) {
    require_intact(version_ == 1 || version_ == 2 || version_ == 5);
  }

  Index count() { return take(version_ == 5 ? 8 : 4); }
  Index offset() { return take(version_ == 1 ? 4 : 8); }

  Index list_length() {
    take(4);
    const Index length = count();
    file_.require(position_ + product(length, 8));
    return length;
  }

  Index type_size() {
    constexpr std::array sizes{1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const Index type = take(4);
    require_intact(1 <= type && type <= ssize(sizes));
    return sizes[type - 1];
  }

  void skip_name() {
    const Index length = count();
    require_intact(0 < length && length <= 256);
    skip(length);
  }

  void skip_attributes() {
    for (Index left = list_length(); left > 0; --left) {
      skip_name();
      const Index size = type_size();
      skip(product(size, count()));
    }
  }

 private:
  Index take(Index bytes) {
    position_ += bytes;
    return file_.number(position_ - bytes, bytes);
  }

  void skip(Index bytes) {
    position_ += round_up(bytes, 4);
    file_.require(position_);
  }

  const InputFile& file_;
  Index version_;
  Index position_ = 4;
};

}  // namespace

std::vector<Index> classic_netcdf_offsets(const InputFile& file) {
  Header header(file);
  const Index records = header.count();
  std::vector<Index> dimensions(header.list_length());
  for (Index& length : dimensions) {
    header.skip_name();
    length = header.count();  // 0 for the record dimension
  }
  header.skip_attributes();

  std::vector<Index> offsets;
  std::vector<Range> first_record;
  Index record_size = 0;
  for (Index left = header.list_length(); left > 0; --left) {
    header.skip_name();
    Index size = 1;
    bool has_records = false;
    for (Index rank = header.count(); rank > 0; --rank) {
      const Index dimension = header.count();
      require_intact(dimension < ssize(dimensions));
      has_records |= dimensions[dimension] == 0;
      size = product(size, std::max<Index>(dimensions[dimension], 1));
    }
    header.skip_attributes();
    size = product(size, header.type_size());
    header.count();  // the size again, unless it overflowed
    const Index begin = offsets.emplace_back(header.offset());
    if (has_records) {
      first_record.push_back({begin, begin + size});
      record_size = capped(record_size + round_up(size, 4));
    } else {
      file.require(begin + size);
    }
  }
  // A lone record variable is not padded.
  if (first_record.size() == 1) record_size = first_record[0].size();
  for (const Range variable : first_record) {
    if (records > 0) file.require(variable.end + product(records - 1, record_size));
  }
  return offsets;
}

}  // namespace sagitta::io
