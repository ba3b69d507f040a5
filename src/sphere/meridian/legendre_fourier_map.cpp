#include "sphere/meridian/legendre_fourier_map.hpp"

namespace sagitta {

template <class Real>
LegendreFourierMap<Real>::LegendreFourierMap(const PlanChoices& choices,
                                             std::array<Index, 2> highest, Builder& builder) {
  const Members users = choices.users_of(kAllOrders);
  const Tuning& tuning = choices.tuning;
  std::vector<Operator> operators;
  const auto add = [&](Index rows, std::function<Circuit(const Team&)> circuit) {
    operators.push_back({users, seconds_for_conversion(rows), Operator::Builders::one_thread, false,
                         std::move(circuit)});
  };
  for (Index c = 0; c < kChains; ++c) {
    const LegendreChain chain = legendre_chain(c);
    const Index rows = chain.rows_up_to(choices.bases().truncation());
    const Index waves = chain.rows_up_to(highest[chain.order]);
    add(rows, [=, &tuning](const Team&) { return legendre_to_fourier(chain, rows, tuning); });
    add(waves,
        [=, &tuning](const Team&) { return fourier_to_legendre(chain, waves, rows, tuning); });
  }
  std::vector<Program<Real>> programs = builder.programs<Real>(operators);
  for (Index c = 0; c < kChains; ++c) {
    to_fourier_[c] = std::move(programs[2 * c]);
    from_fourier_[c] = std::move(programs[2 * c + 1]);
  }
}

template <class Real>
void LegendreFourierMap<Real>::apply(Map map, Index chain, PanelPair<Real>& panels,
                                     ThreadScratch<Real>& scratch) const {
  map == Map::synthesis ? to_fourier_[chain].apply(panels)
                        : from_fourier_[chain].apply_transpose(panels);
  scratch.clock.charge(Stage::fourier);
}

template <class Real>
void LegendreFourierMap<Real>::apply_transpose(Map map, Index chain, PanelPair<Real>& panels,
                                               ThreadScratch<Real>& scratch) const {
  map == Map::synthesis ? to_fourier_[chain].apply_transpose(panels)
                        : from_fourier_[chain].apply(panels);
  scratch.clock.charge(Stage::fourier);
}

template <class Real>
Footprint LegendreFourierMap<Real>::footprint() const {
  Footprint total;
  for (Index c = 0; c < kChains; ++c) {
    total += to_fourier_[c].footprint();
    total += from_fourier_[c].footprint();
  }
  return total;
}

template <class Real>
void LegendreFourierMap<Real>::list(Tables& tables) {
  for (Program<Real>& program : to_fourier_) program.list(tables);
  for (Program<Real>& program : from_fourier_) program.list(tables);
}

template class LegendreFourierMap<double>;
template class LegendreFourierMap<float>;

}  // namespace sagitta
