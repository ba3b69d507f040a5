#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "sagitta/fields.hpp"
#include "support/range.hpp"

namespace sagitta {

/// How many elements from i on are evenly spaced.
template <class Real>
Index evenly_spaced(ValuesView<Real> view, Index i) {
  return view.block() == 0 ? view.size() - i : view.block() - i % view.block();
}

/// Some of a field's elements if they follow each other without gaps, and otherwise none.
template <class Real>
std::span<Real> in_one_piece(ValuesView<Real> view, Index field, Range elements) {
  const bool whole = view.stride() == 1 && evenly_spaced(view, elements.begin) >= elements.size();
  return whole ? std::span(&view(field, elements.begin), elements.size()) : std::span<Real>();
}

/// A place in a view, from which a copy runs on.
template <class Real>
struct Cursor {
  ValuesView<Real> view;
  Index field;
  Index first;

  static Cursor at(Real* data, Index count) { return {{data, 1, count}, 0, 0}; }
};

template <class From, class To>
void copy(Cursor<From> from, Cursor<To> to, Index count) {
  for (Index done = 0; done < count;) {
    const Index piece = std::min({count - done, evenly_spaced(from.view, from.first + done),
                                  evenly_spaced(to.view, to.first + done)});
    const From* source = &from.view(from.field, from.first + done);
    To* target = &to.view(to.field, to.first + done);
    if (from.view.stride() == 1 && to.view.stride() == 1) {
      std::copy_n(source, piece, target);
    } else {
      for (Index i = 0; i < piece; ++i)
        target[i * to.view.stride()] = source[i * from.view.stride()];
    }
    done += piece;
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
