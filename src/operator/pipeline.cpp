#include "operator/pipeline.hpp"

#include "kernels/sweeps.hpp"
#include "support/threads.hpp"

namespace sagitta {
namespace {

constexpr Index kWidestPanel = 64;

void move_rows(PanelPair<double>& panels, Range from, Range to) {
  panels.spare.clear({0, to.begin});
  for (Index i = 0; i < from.size(); ++i) {
    std::copy_n(panels.data[from.begin + i], panels.data.columns, panels.spare[to.begin + i]);
  }
  panels.flip();
}

}  // namespace

Pipeline::Pipeline(Index inputs, Index outputs, Index flops, Footprint footprint, Action action)
    : steps_{{std::make_shared<const Action>(std::move(action))}},
      inputs_(inputs),
      outputs_(outputs),
      flops_(flops),
      footprint_(footprint += {0, std::max(inputs, outputs)}) {}

Pipeline::Pipeline(const Circuit& circuit, bool compact) : Pipeline() {
  const auto program = std::make_shared<Program<double>>(circuit, compact);
  *this = {program->inputs(), program->outputs(), program->flops(), program->footprint(),
           [program](PanelPair<double>& panels, bool transposed) {
             transposed ? program->apply_transpose(panels) : program->apply(panels);
           }};
  program->list(tables_);
}

Pipeline Pipeline::diagonal(std::vector<double> factors) {
  const Index size = ssize(factors);
  return {size,
          size,
          size,
          {size * Index{sizeof(double)}},
          [factors = std::move(factors)](PanelPair<double>& panels, bool) {
            for (Index row = 0; row < ssize(factors); ++row) {
              for (double& x : std::span(panels.data[row], panels.data.columns)) x *= factors[row];
            }
          }};
}

Pipeline Pipeline::resizing(Index inputs, Index outputs) {
  return {inputs, outputs, 0, {}, [=](PanelPair<double>& panels, bool transposed) {
            panels.data.clear(transposed ? Range{outputs, inputs} : Range{inputs, outputs});
          }};
}

Pipeline Pipeline::sweeps(const JacobiBasis& basis, Index steps) {
  const Range packed{0, basis.size - steps};
  const Range by_degree{steps, basis.size};
  return {packed.size(),
          basis.size,
          2 * steps * (basis.size + packed.size()),
          {},
          [=](PanelPair<double>& panels, bool transposed) {
            const std::vector each(panels.data.columns, static_cast<double>(steps));
            const Buffer<double> scratch(sweep_scratch(steps, panels.data.columns));
            if (transposed) {
              sweep_up({basis, each, panels.data, scratch.data()});
              move_rows(panels, by_degree, packed);
            } else {
              move_rows(panels, packed, by_degree);
              sweep_down({basis, each, panels.data, scratch.data()});
            }
          }};
}

Pipeline Pipeline::then(const Pipeline& next) const {
  Pipeline both = *this;
  both.steps_.insert(both.steps_.end(), next.steps_.begin(), next.steps_.end());
  next.list(both.tables_);
  both.outputs_ = next.outputs_;
  both.flops_ += next.flops_;
  both.footprint_ += next.footprint_;
  return both;
}

Pipeline Pipeline::transposed() const {
  Pipeline back = *this;
  std::swap(back.inputs_, back.outputs_);
  std::ranges::reverse(back.steps_);
  for (Step& step : back.steps_) step.transposed = !step.transposed;
  return back;
}

void Pipeline::apply(PanelPair<double>& panels) const {
  for (const Step& step : steps_) (*step.action)(panels, step.transposed);
}

void Pipeline::apply_transpose(PanelPair<double>& panels) const {
  for (Index i = ssize(steps_) - 1; i >= 0; --i) (*steps_[i].action)(panels, !steps_[i].transposed);
}

void Pipeline::apply(ValuesView<const double> in, ValuesView<double> out, int threads) const {
  const Index fair = round_up(ceil_div(in.fields(), threads), kLine<double>);
  const Index width = std::clamp(fair, kLine<double>, kWidestPanel);
  parallel_for(ceil_div(in.fields(), width), threads, [&](Index panel, int) {
    const Index first = panel * width;
    const Index columns = std::min(width, in.fields() - first);
    const PanelStorage<double> one(footprint_.panel_rows, columns);
    const PanelStorage<double> other(footprint_.panel_rows, columns);
    PanelPair<double> panels{one.view(columns), other.view(columns)};
    by_lines({0, inputs_}, panels.data.columns, [&](Index row, Index c) {
      panels.data[row][c] = c < columns ? in(first + c, row) : 0;
    });
    apply(panels);
    by_lines({0, outputs_}, columns,
             [&](Index row, Index c) { out(first + c, row) = panels.data[row][c]; });
  });
}

}  // namespace sagitta
