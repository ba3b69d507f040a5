#include "io/input.hpp"

#include <cmath>

#include "io/decoder.hpp"

namespace sagitta::io {
namespace {

std::unique_ptr<Decoder> open_by_content(const std::filesystem::path& path,
                                         const Request& request) {
  const InputFile file(path);
  if (file.size() == 0) throw Error("the file is empty");
  const std::string start = file.text({0, std::min<Index>(file.size(), 8)});
  if (start.starts_with("\x93NUMPY")) return open_npy(path, request);
  if (start.starts_with("CDF") || start.starts_with("\x89HDF")) return open_netcdf(path, request);
  if (start.starts_with("\x1f\x8b\x08") || start.starts_with("PK\x03\x04") ||
      start.starts_with("BZh")) {
    throw Error("it is compressed or an archive: unpack it first");
  }
  // GRIB comes last, as anything may stand before its first message.
  return open_grib(path, request);
}

struct BadValues {
  Index missing = 0;
  Index infinite = 0;
};

BadValues fill_in(std::span<double> numbers, std::optional<double> fill) {
  BadValues bad;
  for (double& value : numbers) {
    if (fill && std::isnan(value)) value = *fill;
    bad.missing += std::isnan(value);
    bad.infinite += std::isinf(value);
  }
  return bad;
}

void refuse(BadValues bad, const Label& label, const Space& space) {
  const auto some = [&](Index count) {
    return label.text() + ": " + std::to_string(count) + " of its " + std::to_string(space.size()) +
           " numbers are ";
  };
  if (bad.missing > 0) {
    throw Error(some(bad.missing) + "missing or NaN" +
                (space.kind() == Kind::values ? "; --fill VALUE replaces them" : ""));
  }
  if (bad.infinite > 0) throw Error(some(bad.infinite) + "infinite");
}

}  // namespace

Input::Input(const std::filesystem::path& path, Request request)
    : name_(path.string()), request_(std::move(request)) {
  in_context(name_, [&] {
    decoder_ = open_by_content(path, request_);
    if (!request_.numbers.empty()) pick();
    check_spaces();
  });
}

Input::~Input() = default;

void Input::pick() {
  const Contents& all = decoder_->contents();
  picked_.emplace().positions = all.positions;
  for (const Index number : request_.numbers) {
    if (number < 1 || number > all.fields()) {
      throw Error("there is no field " + std::to_string(number) + " among its " +
                  counted(all.fields(), "field"));
    }
    picked_->add(all.labels[number - 1], all.space(number - 1));
  }
}

void Input::check_spaces() const {
  for (const Label& label : contents().labels) {
    require_kind(label.quantity.name(), contents().spaces[label.space].kind(), request_);
  }
  for (const Space& space : contents().spaces) {
    if (request_.domain && (!space.domain || space.domain->shape() != request_.domain->shape())) {
      throw Error("it holds " + space.name() + (space.domain ? "" : " on the sphere") +
                  ", but --domain says " + request_.domain->name());
    }
    if (!request_.grid || space.kind() != Kind::values) continue;
    if (space.grid ? Grid::parse(*request_.grid) != space.grid
                   : DomainGrid::parse(*request_.grid) != space.nodes) {
      throw Error("its grid is " + space.name() + ", but --grid says " + *request_.grid);
    }
  }
}

const Contents& Input::contents() const { return picked_ ? *picked_ : decoder_->contents(); }
const std::vector<std::string>& Input::refusals() const { return decoder_->refusals(); }
bool Input::reads_parts() const { return decoder_->decodes_parts(); }

void Input::read(std::span<const Index> fields, std::span<double> out) const {
  if (fields.empty()) return;
  const Space& space = contents().space(fields[0]);
  const Index size = space.size();
  in_context(name_, [&] {
    for (Range run; run.end < ssize(fields);) {
      run = {run.end, run.end + 1};
      const Index first = in_file(fields[run.begin]);
      while (run.end < ssize(fields) && in_file(fields[run.end]) == first + run.size()) ++run.end;
      decoder_->decode({first, first + run.size()},
                       out.subspan(run.begin * size, run.size() * size));
    }
    for (Index i = 0; i < ssize(fields) && !request_.list_only; ++i) {
      refuse(fill_in(out.subspan(i * size, size), request_.fill), contents().labels[fields[i]],
             space);
    }
  });
}

void Input::read_part(Index field, Index first, std::span<double> out) const {
  in_context(name_, [&] {
    decoder_->decode_part(in_file(field), first, out);
    BadValues bad = fill_in(out, request_.fill);
    if (bad.missing + bad.infinite == 0) return;

    // Count the bad values of the whole field, so that the message does not depend on the ranks.
    const Space& space = contents().space(field);
    std::vector<double> piece(Index{1} << 16);
    bad = {};
    for (Index done = 0; done < space.size(); done += ssize(piece)) {
      piece.resize(std::min(ssize(piece), space.size() - done));
      decoder_->decode_part(in_file(field), done, piece);
      const BadValues more = fill_in(piece, request_.fill);
      bad = {bad.missing + more.missing, bad.infinite + more.infinite};
    }
    refuse(bad, contents().labels[field], space);
  });
}

}  // namespace sagitta::io
