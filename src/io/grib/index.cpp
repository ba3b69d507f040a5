#include "io/grib/index.hpp"

#include <array>
#include <cctype>
#include <optional>

namespace sagitta::io {
namespace {

using Sections = std::vector<Range>;

constexpr Index kEndMark = 4;  // "7777"

void require_intact(bool condition, Index start) {
  if (!condition) throw Error("the GRIB message at byte " + std::to_string(start) + " is damaged");
}

void require_end_mark(const InputFile& file, Range message) {
  require_intact(message.size() > 16, message.begin);
  require_intact(file.text({message.end - kEndMark, message.end}) == "7777", message.begin);
}

std::optional<Index> find_message(const InputFile& file, Index from) {
  constexpr Index chunk = 4096;
  for (; from < file.size(); from += chunk) {
    const std::string bytes = file.text({from, std::min(from + chunk + 3, file.size())});
    const auto found = bytes.find("GRIB");
    if (found != std::string::npos) return from + static_cast<Index>(found);
  }
  return std::nullopt;
}

Range grib1_message(const InputFile& file, Index start) {
  Index length = file.number(start + 4, 3);
  Index position = start + 8;
  const Index flags = file.number(position + 7, 1);
  const auto skip_section = [&](Index least) {
    const Index size = file.number(position, 3);
    require_intact(size >= least, start);
    position += size;
  };
  skip_section(28);
  if (flags & 0x80) skip_section(32);  // the grid
  if (flags & 0x40) skip_section(6);   // the bitmap
  Index data_length = file.number(position, 3);
  // ECMWF's form for lengths beyond 23 bits: units of 120 bytes, with the excess in place of the
  // data section's length.
  if ((length & 0x800000) && data_length < 120) {
    length = (length & 0x7fffff) * 120 - data_length + kEndMark;
    data_length = start + length - kEndMark - position;
  }
  const Range message{start, start + length};
  require_end_mark(file, message);
  require_intact(data_length >= 11 && position + data_length + kEndMark <= message.end, start);
  return message;
}

/// Adds the message's fields, and returns its end.
Index add_grib2_fields(const InputFile& file, Index start, std::vector<Sections>& fields) {
  const Index end = start + file.number(start + 8, 8);
  require_end_mark(file, {start, end});
  const Range end_mark{end - kEndMark, end};

  std::array<Range, 8> latest{Range{start, start + 16}};
  Range last_bitmap;
  Index previous = 0;
  for (Index position = latest[0].end; position < end_mark.begin;) {
    const Range section{position, position + file.number(position, 4)};
    const Index number = file.number(position + 4, 1);
    const bool in_order = previous == 7 ? 2 <= number && number <= 4
                                        : number == previous + 1 || (previous == 1 && number == 3);
    require_intact(in_order && section.size() >= 5 && section.end <= end_mark.begin, start);
    latest[number] = section;
    if (number == 6) {
      const Index indicator = file.number(position + 5, 1);
      if (indicator == 0) last_bitmap = section;
      if (indicator == 254) latest[6] = last_bitmap;
      require_intact(!latest[6].empty() && (indicator == 0 || indicator >= 254), start);
    }
    if (number == 7) fields.emplace_back(latest.begin(), latest.end()).push_back(end_mark);
    previous = number;
    position = section.end;
  }
  require_intact(previous == 7, start);
  return end;
}

}  // namespace

void index_grib(const InputFile& file, std::vector<Sections>& fields) {
  Index position = 0;
  while (const std::optional<Index> start = find_message(file, position)) {
    const Index edition = file.number(*start + 7, 1);
    if (edition == 1) {
      fields.push_back({grib1_message(file, *start)});
      position = fields.back().back().end;
    } else if (edition == 2) {
      position = add_grib2_fields(file, *start, fields);
    } else {
      // Padding may hold the word GRIB, before more text or zeros.
      const bool is_word = edition >= '\t' || file.number(*start + 4, 4) == 0 ||
                           std::isspace(static_cast<int>(file.number(*start + 4, 1))) != 0;
      require_intact(is_word, *start);
      position = *start + 4;
    }
  }
  const Index tail = file.size() - position;
  if (0 < tail && tail < 4 && std::string("GRIB").starts_with(file.text({position, file.size()}))) {
    file.require(position + 8);
  }
}

std::string assemble_grib(const InputFile& file, const Sections& sections) {
  std::string message;
  for (const Range section : sections) message += file.text(section);
  if (sections.size() > 1) {
    for (int i = 0; i < 8; ++i) message[15 - i] = static_cast<char>(message.size() >> (8 * i));
  }
  return message;
}

}  // namespace sagitta::io
