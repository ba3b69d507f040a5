"""What a contestant is asked to transform."""

from dataclasses import dataclass
from typing import Literal

Precision = Literal["single", "double"]


@dataclass(frozen=True)
class Problem:
    truncation: int
    octahedral: bool = False
    fields: int = 1
    # As many winds as fields, and in synthesis all derivatives.
    winds: bool = False
    precision: Precision = "double"
    ranks: int = 1
    # The ranks that share each ring of a model's arrays.
    sectors: int = 1

    @property
    def grid(self) -> str:
        """The cubic octahedral grid, or else the smallest full grid with exact analysis."""
        rings = self.truncation + 1
        return f"O{rings}" if self.octahedral else f"F{rings // 2}"

    @property
    def work(self) -> float:
        """In units of one field at T1023 on F512, if the cost grew as the cube."""
        series = self.fields * (4 if self.winds else 1)
        return series * (2 if self.octahedral else 1) * ((self.truncation + 1) / 1024) ** 3

    @property
    def rounds(self) -> int:
        """How often to start each contestant. Turns spread the machine's noise over them all."""
        return 3 if self.work <= 10 else 1

    @property
    def repeats(self) -> int:
        """Timed calls in each round, after one to warm up."""
        if self.work > 200:
            return 1
        return max(2, min(200, round(10 / self.work**0.5)))
