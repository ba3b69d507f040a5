#include "io/input.hpp"

#include <cmath>

#include "io/decoder.hpp"
#include "io/points/grid_names.hpp"
#include "io/points/masks.hpp"

namespace sagitta::io {
namespace {

/// HDF5's signature may follow a user block of 512 bytes, or of twice or four times that, and so
/// on.
bool is_hdf5(const InputFile& file) {
  for (Index start = 0; start + 8 <= file.size(); start = std::max<Index>(2 * start, 512)) {
    if (file.text({start, start + 8}) == "\x89HDF\r\n\x1a\n") return true;
  }
  return false;
}

std::unique_ptr<Decoder> open_by_content(const std::filesystem::path& path,
                                         const Request& request) {
  const InputFile file(path);
  if (file.size() == 0) throw Error("the file is empty");
  const std::string start = file.text({0, std::min<Index>(file.size(), 8)});
  if (start.starts_with("\x93NUMPY")) return open_npy(path, request);
  if (start.starts_with("CDF") || is_hdf5(file)) return open_netcdf(path, request);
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

  void add(std::span<const double> numbers) {
    for (const double value : numbers) {
      missing += std::isnan(value);
      infinite += std::isinf(value);
    }
  }
};

/// healpy marks a masked pixel with this number, in either precision.
void mark_unseen(const Space& space, std::span<double> values) {
  constexpr double unseen = -1.6375e30;
  if (!space.is_healpix()) return;
  std::ranges::replace_if(
      values, [](double x) { return x == unseen || x == static_cast<float>(unseen); }, NAN);
}

void fill_in(std::span<double> numbers, std::optional<double> fill) {
  if (fill)
    std::ranges::replace_if(
        numbers, [](double x) { return std::isnan(x); }, *fill);
}

void refuse(BadValues bad, const Label& label, const Space& space) {
  const auto some = [&](Index count) {
    return label.text() + ": " + std::to_string(count) + " of its " +
           std::to_string(space.stored_size()) + " numbers are ";
  };
  if (bad.missing > 0) {
    const std::string advice = space.grid ? "; --fill smooth or --fill VALUE replaces them, and "
                                            "--level-type, --level and --select leave fields out"
                                          : "; --fill VALUE replaces them";
    throw Error(some(bad.missing) + "missing or NaN" +
                (space.kind() == Kind::values ? advice : ""));
  }
  if (bad.infinite > 0) throw Error(some(bad.infinite) + "infinite");
}

/// Given rings may have been rounded in a file.
bool is_on(const Space& space, const Space& named) {
  if (space.pole != named.pole || space.points != named.points) return false;
  if (!space.has_given_rings() && !named.has_given_rings()) return space.grid == named.grid;
  return std::ranges::equal(
      space.grid->ring_list(), named.grid->ring_list(), [&](const Ring& a, const Ring& b) {
        return a.points == b.points && is_near(a.latitude, b.latitude, 1) &&
               is_near(a.first_longitude + space.first_longitude, b.first_longitude, 1) &&
               is_near(a.points * a.step, b.points * b.step, 1);
      });
}

}  // namespace

Space Request::named_space() const { return space ? *space : named_grid(*grid).order.space(); }

Input::Input(const std::vector<std::string>& paths, Request request)
    : paths_(paths), request_(std::move(request)) {
  std::vector<Catalogue> catalogues;
  std::vector<Label> labels;
  std::vector<Place> places;
  std::vector<std::string> names;
  for (const std::string& path : paths) {
    in_context(path, [&] {
      decoders_.push_back(open_by_content(path, request_));
      Catalogue& found = catalogues.emplace_back(decoders_.back()->take_catalogue());
      if (found.contents.fields() == 0 && request_.names.empty()) throw Error("it holds no fields");
      for (Index field = 0; field < found.contents.fields(); ++field) {
        labels.push_back(std::move(found.contents.labels[field]));
        places.push_back({ssize(catalogues) - 1, field, 0});
      }
      std::vector<Label>().swap(found.contents.labels);
      for (const std::string& name : found.names) {
        if (paths.size() == 1 || std::ranges::count(names, name) == 0) names.push_back(name);
      }
      notes_.merge(found.notes);
      if (contents_.positions.empty()) contents_.positions = found.contents.positions;
      if (!found.contents.positions.empty() && found.contents.positions != contents_.positions)
        throw Error("its x and y are not those of " + paths[0]);
    });
  }

  const std::vector<Index> chosen = in_context(join(paths, ", "), [&] {
    return select(labels, select_names(labels, request_.names, names), request_.selection);
  });
  for (Index i = 0; i < ssize(chosen); ++i) {
    const auto [file, field, number] = places[chosen[i]];
    const Label& label = labels[chosen[i]];
    if (label.space >= 0) {
      contents_.add(label, catalogues[file].contents.spaces[label.space]);
      places_.push_back({file, field, i + 1});
      continue;
    }
    const std::string& flaw = catalogues[file].flaws.at(field);
    if (!request_.list_only) throw Error(paths[file] + ": " + flaw);
    refusals_.push_back("field " + std::to_string(i + 1) + ": " + flaw);
  }
  in_context(join(paths, ", "), [&] { check_spaces(); });
}

Input::~Input() = default;

void Input::check_spaces() const {
  if (contents_.labels.empty() && refusals_.empty()) throw Error("it holds no fields");
  const auto is_wanted = [&](const Space& space) { return space.kind() == request_.kind; };
  if (!request_.allows_mixture || std::ranges::none_of(contents_.spaces, is_wanted)) {
    for (const Label& label : contents_.labels)
      require_kind(label.quantity.name(), contents_.spaces[label.space].kind(), request_);
  }
  for (const Space& space : contents_.spaces) {
    if (request_.domain && (!space.domain || space.domain->shape() != request_.domain->shape())) {
      throw Error("it holds " + space.name() + (space.domain ? "" : " on the sphere") +
                  ", but --domain says " + request_.domain->name());
    }
    if (!request_.grid || space.kind() != Kind::values) continue;
    if (space.is_sampled() ? !is_on(space, request_.named_space())
                           : DomainGrid::parse(*request_.grid) != space.nodes) {
      throw Error("its grid is " + space.name() + ", but --grid says " +
                  (request_.space ? request_.space->name() : *request_.grid));
    }
  }
}

bool Input::reads_parts() const {
  const auto is_resampled = [](const Space& space) { return !space.latitudes.empty(); };
  return !request_.fills_smoothly && std::ranges::none_of(contents_.spaces, is_resampled) &&
         std::ranges::all_of(decoders_, [](const auto& one) { return one->decodes_parts(); });
}

bool Input::reads_fields_alone() const {
  return std::ranges::all_of(places_, [&](const Place& place) {
    return decoders_[place.file]->decodes_alone(place.field);
  });
}

void Input::decode(Index field, std::span<double> out) const {
  const Place& place = places_[field];
  try {
    decoders_[place.file]->decode(place.field, out);
    mark_unseen(contents_.space(field), out);
  } catch (const Error& error) {
    throw Error(paths_[place.file] + ": " + contents_.labels[field].text() + ": " + error.what());
  }
}

std::vector<double> Input::read_stored(Index field) const {
  std::vector<double> values(contents_.space(field).stored_size());
  decode(field, values);
  return values;
}

Gaps Input::mend(Index field, std::span<double> values) const {
  const Label& label = contents_.labels[field];
  const Space& space = contents_.space(field);
  BadValues bad;
  bad.add(values);
  // A .npy file has no way to say that a field is absent: its NaN are the traces of a failure.
  if (bad.missing == ssize(values) && (!label.is_unnamed() || label.may_lack))
    return Gaps::everywhere;
  if (bad.missing > 0 && bad.infinite == 0) {
    fill_in(values, request_.fill);
    const bool smoothly = request_.fills_smoothly && space.grid && bad.missing < ssize(values);
    if (smoothly) fill_smoothly(space, values);
    if (smoothly || request_.fill) return smoothly ? Gaps::smoothed : Gaps::none;
  }
  if (request_.fill || request_.fills_smoothly) bad.missing = bad.infinite > 0 ? 0 : bad.missing;
  in_context(paths_[places_[field].file], [&] { refuse(bad, label, space); });
  return Gaps::none;
}

Gaps Input::read(Index field, std::span<double> out, const Treatment& treatment) const {
  const Index own = contents_.labels[field].space;
  const Index onto = treatment.onto.value_or(own);
  const bool resamples = onto != own || !contents_.spaces[own].latitudes.empty();
  std::vector<double> stored(resamples ? contents_.spaces[own].stored_size() : 0);
  const std::span<double> values = resamples ? stored : out;
  decode(field, values);
  const Gaps gaps = mend(field, values);
  if (gaps == Gaps::everywhere) {
    std::ranges::fill(out, 0);
    return gaps;
  }
  if (resamples) {
    if (!resamplers_.contains({own, onto})) {
      const Space& target = contents_.spaces[onto];
      resamplers_.try_emplace({own, onto}, contents_.spaces[own].rings(),
                              Rings::of(*target.grid, target.first_longitude));
    }
    resamplers_.at({own, onto}).apply(treatment.symmetry, stored, out);
  }
  if (treatment.scale != 1) {
    for (double& value : out) value *= treatment.scale;
  }
  return gaps;
}

void Input::read_part(Index field, Index first, std::span<double> out) const {
  const Place& place = places_[field];
  BadValues bad;
  const auto take = [&](Index start, std::span<double> piece) {
    decoders_[place.file]->decode_part(place.field, start, piece);
    mark_unseen(contents_.space(field), piece);
    fill_in(piece, request_.fill);
    bad.add(piece);
  };
  in_context(paths_[place.file], [&] {
    take(first, out);
    if (bad.missing + bad.infinite == 0) return;

    // Count the bad values of the whole field, so that the message does not depend on the ranks.
    const Space& space = contents_.space(field);
    std::vector<double> piece(Index{1} << 16);
    bad = {};
    for (Index done = 0; done < space.size(); done += ssize(piece)) {
      piece.resize(std::min(ssize(piece), space.size() - done));
      take(done, piece);
    }
    refuse(bad, contents_.labels[field], space);
  });
}

}  // namespace sagitta::io
