"""What a contestant reports."""

import json
import math
from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Direction:
    seconds: float
    stages: dict[str, float]


@dataclass(frozen=True)
class Measurement:
    plan_seconds: float
    synthesis: Direction
    analysis: Direction
    roundtrip_error: float
    peak_bytes: float
    route: str | None
    # The least seconds that each stage could take, in both directions.
    limits: dict[str, float]

    @property
    def seconds(self) -> float:
        return self.synthesis.seconds + self.analysis.seconds

    @staticmethod
    def parse(line: str) -> "Measurement":
        report = json.loads(line)

        def direction(name: str) -> Direction:
            stages = {
                stage.removeprefix(f"{name}."): seconds
                for stage, seconds in report.get("stages", {}).items()
                if stage.startswith(f"{name}.")
            }
            return Direction(report[f"{name}_seconds"], stages)

        error = report["roundtrip_error"]
        return Measurement(
            plan_seconds=report["plan_seconds"],
            synthesis=direction("synthesis"),
            analysis=direction("analysis"),
            roundtrip_error=math.nan if error is None else error,
            peak_bytes=report["peak_bytes"],
            route=report.get("route"),
            limits=report.get("limits", {}),
        )


def best(rounds: list[Measurement]) -> Measurement:
    """The fastest of each direction. Set-up is the first round's: later ones may reuse tuning."""
    return replace(
        rounds[0],
        synthesis=min((each.synthesis for each in rounds), key=lambda way: way.seconds),
        analysis=min((each.analysis for each in rounds), key=lambda way: way.seconds),
        limits={stage: min(each.limits[stage] for each in rounds) for stage in rounds[0].limits},
    )
