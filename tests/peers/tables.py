"""The results in Markdown."""

from collections.abc import Iterator

from cases import Case
from contestants import Contestant
from measurement import Measurement


def row(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


def header(words: list[str], figures: list[str]) -> str:
    return row(*words, *figures) + "\n" + row(*["---"] * len(words), *["---:"] * len(figures))


def _three_digits(value: float) -> str:
    return f"{value:.0f}" if value >= 99.95 else f"{value:#.3g}"


def duration(seconds: float) -> str:
    for unit, size in ("s", 1.0), ("ms", 1e-3):
        if seconds >= size:
            return f"{_three_digits(seconds / size)} {unit}"
    return f"{_three_digits(seconds * 1e6)} µs"


def _figures(result: Measurement | None) -> list[str]:
    if result is None:
        return ["**failed**", "–", "–", "–", "–"]
    return [
        duration(result.plan_seconds),
        duration(result.synthesis.seconds),
        duration(result.analysis.seconds),
        f"{result.roundtrip_error:.1e}",
        f"{result.peak_bytes / 1e6:.0f} MB",
    ]


def _library(contestant: Contestant, result: Measurement | None) -> str:
    return f"{contestant.name}, {result.route}" if result and result.route else contestant.name


COMPARISON_HEADER = header(
    ["Case", "Library", "Precision"],
    ["Set-up", "Synthesis", "Analysis", "Round trip", "Peak memory", "Its time ÷ ours"],
)


def comparison(case: Case, ours: Measurement | None, peers: list[Measurement | None]) -> str:
    problem = case.ours.problem
    title = f"**{case.name}** on {problem.grid}"
    if problem.fields > 1:
        title += f", {problem.fields} fields"
    if problem.winds:
        title += " and winds, with derivatives"
    if problem.ranks > 1:
        title += f", {problem.ranks} ranks"
    if problem.sectors > 1:
        title += " that split every ring"
    rows = [row(title, _library(case.ours, ours), problem.precision, *_figures(ours), "")]
    for peer, result in zip(case.peers, peers, strict=True):
        ratio = f"**{result.seconds / ours.seconds:.2f}**" if result and ours else "–"
        rows += [row("", _library(peer, result), peer.problem.precision, *_figures(result), ratio)]
    return "\n".join(rows)


def _stage(ours: Measurement, stage: str) -> str:
    seconds = ours.synthesis.stages.get(stage, 0) + ours.analysis.stages.get(stage, 0)
    if not seconds:
        return ""
    limit = ours.limits.get(stage)
    return f"{duration(seconds)}, **{seconds / limit:.1f}**" if limit else duration(seconds)


def stages(results: dict[Case, Measurement]) -> Iterator[str]:
    """Our time in each stage, both directions together, and that over the stage's limit."""
    order = ["pack", "sweeps", "anchors", "fold", "exchange", "ring_fft"]
    seen = {name for ours in results.values() for name in ours.synthesis.stages}
    names = [name for name in order if name in seen] + sorted(seen.difference(order))
    yield header(["Case"], names)
    for case, ours in results.items():
        yield row(case.name, *(_stage(ours, name) for name in names))
