#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>

#include "sagitta/fields.hpp"
#include "support/range.hpp"
#include "support/streaming.hpp"

namespace sagitta {

/// How many elements from i on are evenly spaced.
template <class Real>
Index evenly_spaced(ValuesView<Real> view, Index i) {
  return view.block() == 0 ? view.size() - i : view.block() - i % view.block();
}

/// Whether `next` lies where the array of `first` has the field that is `step` later.
template <class Real>
bool lies_after(ValuesView<Real> first, Index step, ValuesView<Real> next) {
  const auto address = [](ValuesView<Real> view) {
    return reinterpret_cast<std::intptr_t>(view.data());
  };
  return next.fields() != 0 &&
         address(next) - address(first) == step * first.field_stride() * Index{sizeof(Real)} &&
         next.stride() == first.stride() && next.block() == first.block() &&
         next.block_stride() == first.block_stride();
}

/// A place in a view, from which a copy runs on.
template <class Real>
struct Cursor {
  ValuesView<Real> view;
  Index field;
  Index first;
};

/// Copies `count` elements of some consecutive fields. It takes a few fields at a time through each
/// run, which suits arrays in blocks, and those whose fields vary fastest.
template <class From, class To>
void copy_fields(Cursor<From> from, Cursor<To> to, Index fields, Index count, Writes writes) {
  constexpr Index together = 16;
  constexpr Index line = 64 / sizeof(To);
  const auto run_at = [&](Index done) {
    return std::min({count - done, evenly_spaced(from.view, from.first + done),
                     evenly_spaced(to.view, to.first + done)});
  };
  for (Index first = 0; first < fields && count > 0; first += together) {
    const From* sources = &from.view(from.field + first, from.first);
    for (Index done = 0; done < count;) {
      const Index run = run_at(done);
      To* const targets = &to.view(to.field + first, to.first + done);
      done += run;
      const From* const next =
          done < count ? &from.view(from.field + first, from.first + done) : sources;
      // Short runs finish each other's lines only in whole blocks.
      const Writes how = run == to.view.block() || run >= 8 * line ? writes : Writes::cached;
      for (Index f = 0; f < std::min(together, fields - first); ++f) {
        const Index offset = f * from.view.field_stride();
        for (Index i = 0; i < std::min(run, 4 * line); i += line)
          __builtin_prefetch(next + offset + i);
        copy_strided<To>(sources + offset, from.view.stride(), run,
                         targets + f * to.view.field_stride(), to.view.stride(), how);
      }
      sources = next;
    }
  }
}

/// Throws unless the array has this shape.
template <class Real>
void check_shape(std::string_view name, ValuesView<Real> array, Index fields, Index size) {
  const auto refuse = [&](const std::string& why) {
    throw Error("the " + std::string(name) + " array " + why);
  };
  if (array.fields() != fields || (array.size() != size && fields > 0) || fields < 0) {
    refuse("has the shape (" + std::to_string(array.fields()) + ", " +
           std::to_string(array.size()) + ") on a rank that needs (" +
           std::to_string(std::max<Index>(fields, 0)) + ", " + std::to_string(size) + ")");
  }
  if (array.data() == nullptr && fields > 0 && size > 0) refuse("is a null pointer");
  if (array.block() < 0) refuse("has a negative block length");
}

template <class Real>
void check_shape(std::string_view name, SpectralView<Real> array, Index fields, Index size) {
  check_shape(name, array.real(), fields, size);
}

}  // namespace sagitta
