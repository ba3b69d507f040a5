#include "cli/files/operands.hpp"

#include "cli/files/wind_pairs.hpp"

namespace sagitta::cli {
namespace {

/// Without a mark, coefficients are weighted and values are not.
bool is_weighted(const io::Contents& contents, Index field) {
  const std::string& factor = contents.labels[field].quantity.attribute(io::kWindFactor);
  return factor.empty() ? !contents.space(field).is_sampled() : factor != "1";
}

class OperandFinder {
 public:
  OperandFinder(const Arguments& arguments, const io::Contents& contents, io::Notes& notes)
      : arguments_(arguments), contents_(contents), notes_(notes), is_taken_(contents.fields()) {}

  std::vector<Operand> find() {
    const std::vector<Diagnostic>& wanted = arguments_.diagnostics;
    const bool derives = arguments_.command == Command::derive;
    if (derives && !std::ranges::all_of(wanted, is_of_scalar)) add_for_derive(wanted);
    if (!derives && arguments_.wind) add_winds();
    if (arguments_.options.spin > 0) {
      require_one_unnamed_file();
      for (const WindPair& pair : pair_spins(contents_, arguments_.spin_names))
        add(Role::spin, pair.fields);
    }
    if (!derives || std::ranges::any_of(wanted, is_of_scalar)) {
      if (derives && std::ranges::count(is_taken_, false) == 0)
        throw Error(
            "gradient and laplacian need a scalar beside the wind; derive them alone for its "
            "components");
      for (Index field = 0; field < contents_.fields(); ++field) {
        if (!is_taken_[field]) operands_.push_back({Role::scalar, {field, -1}});
      }
    }
    std::ranges::sort(operands_, {}, [](const Operand& operand) { return operand.fields[0]; });
    return std::move(operands_);
  }

 private:
  bool has_values(const WindPair& pair) const { return contents_.space(pair.lead()).is_sampled(); }

  void require_one_unnamed_file() const {
    if (arguments_.inputs.size() > 1 && contents_.fields() > ssize(arguments_.inputs) &&
        std::ranges::all_of(contents_.labels, &io::Label::is_unnamed)) {
      throw Error(
          "unnamed fields of several files cannot be paired; put them in one, as u, v, u, v and so "
          "on");
    }
  }

  /// A pair that is only likely counts if there is no other, or if it keeps its names.
  std::vector<WindPair> find_pairs() {
    require_one_unnamed_file();
    std::vector<WindPair> pairs = pair_winds(contents_, arguments_.wind_names);
    const bool has_certain = std::ranges::any_of(pairs, [&](const WindPair& pair) {
      return pair.is_certain && !(pair.is_derivative && has_values(pair));
    });
    std::erase_if(pairs, [&](const WindPair& pair) {
      if (pair.is_certain) return false;
      const bool counts =
          has_values(pair) && (!has_certain || arguments_.command == Command::regrid);
      notes_.insert(names_of(contents_, pair) +
                    (counts ? " are taken as a wind"
                            : " are not taken as a wind, unless --wind-names names them"));
      return !counts;
    });
    if (!pairs.empty()) return pairs;
    throw Error(
        "there is no wind among the fields: no u and v, and no vo and d; --wind-names U,V names a "
        "pair");
  }

  void add(Role role, std::array<Index, 2> fields) {
    operands_.push_back({role, fields});
    for (const Index field : fields) {
      if (field >= 0) is_taken_[field] = true;
    }
  }

  void add_pair(const WindPair& pair) {
    if (!pair.is_whole()) refuse_half(contents_, pair);
    if (pair.is_derivative) return add(Role::vorticity_and_divergence, pair.fields);
    const bool weighted = is_weighted(contents_, pair.fields[0]);
    if (weighted != is_weighted(contents_, pair.fields[1]) || (weighted && has_values(pair))) {
      throw Error(names_of(contents_, pair) +
                  " are not the wind: they have been multiplied by cos(latitude), which synthesize "
                  "--wind undoes");
    }
    add(weighted ? Role::weighted_wind : Role::wind, pair.fields);
  }

  /// Values of vorticity and divergence are scalars beside any other wind.
  void add_winds() {
    const std::vector<WindPair> pairs = find_pairs();
    const auto is_last_resort = [&](const WindPair& pair) {
      return pair.is_derivative && has_values(pair);
    };
    const bool has_others = !std::ranges::all_of(pairs, is_last_resort);
    for (const WindPair& pair : pairs) {
      if (has_others && is_last_resort(pair)) continue;
      if (arguments_.adjoint && !has_values(pair) && !pair.is_derivative)
        throw Error("the adjoint of a wind's analysis takes vo and d, not spectral u and v");
      // Turning mixes the components.
      if (has_values(pair) || pair.is_derivative || arguments_.turns()) {
        add_pair(pair);
        continue;
      }
      for (const Index field : pair.fields) {
        if (field >= 0 && is_weighted(contents_, field)) add(Role::weighted_component, {field, -1});
      }
    }
  }

  /// A file may give one wind in several forms, of which the most exact one counts.
  void add_for_derive(const std::vector<Diagnostic>& wanted) {
    const auto lacking = [&](const WindPair& half) {
      return std::ranges::find_if(wanted, half.fields[0] < 0 ? needs_vorticity : needs_divergence);
    };
    constexpr int insufficient = 4;
    const auto rank = [&](const WindPair& pair) {
      if (!pair.is_whole() && (!pair.is_derivative || lacking(pair) != wanted.end()))
        return insufficient;
      return has_values(pair) ? (pair.is_derivative ? 2 : 1) : (pair.is_derivative ? 0 : 3);
    };
    const auto place = [&](const WindPair& pair) {
      const io::Label& label = contents_.labels[pair.lead()];
      return io::group_of(label.quantity.name()) + place_key(label);
    };
    const std::vector<WindPair> pairs = find_pairs();
    std::map<std::string, int> best;
    for (const WindPair& pair : pairs) {
      int& known = best.try_emplace(place(pair), insufficient).first->second;
      known = std::min(known, rank(pair));
    }
    for (const WindPair& pair : pairs) {
      if (rank(pair) > best[place(pair)]) continue;
      if (pair.is_whole() || !pair.is_derivative) {
        add_pair(pair);
      } else if (rank(pair) < insufficient) {
        add(pair.fields[0] < 0 ? Role::divergence : Role::vorticity, {pair.lead(), -1});
      } else {
        throw Error(std::string(name_of(*lacking(pair))) + " needs the " +
                    (pair.fields[0] < 0 ? "vorticity" : "divergence") + ", and there is none for " +
                    contents_.labels[pair.lead()].text());
      }
    }
  }

  const Arguments& arguments_;
  const io::Contents& contents_;
  io::Notes& notes_;
  std::vector<bool> is_taken_;
  std::vector<Operand> operands_;
};

}  // namespace

std::vector<Operand> operands_of(const Arguments& arguments, const io::Contents& contents,
                                 io::Notes& notes) {
  return OperandFinder(arguments, contents, notes).find();
}

}  // namespace sagitta::cli
