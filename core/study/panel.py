"""Curves and an outcome by area and time, with their gaps left open."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal, Self

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Integers
from .accounting import Accounting
from .areas import Areas, positions

FEWEST_AREAS = 5
TimeUnit = Literal["day", "week", "month", "quarter", "year", "time step"]


@dataclass(frozen=True, eq=False)
class Panel:
    """Each array has a row per area and a column per time, with NaN where nothing is known."""

    areas: Areas
    times: pd.Index
    """Increasing dates or numbers."""
    steps: Integers
    """Each time as a number of units. It jumps at a gap in the dates."""
    unit: TimeUnit
    curves: dict[str, Floats]
    """By name. Results are about the first, adjusted for the others."""
    outcome: Floats
    outcome_name: str
    is_counts: bool
    population: Floats | None = None
    """Positive and complete. None where it is unknown or never changes, which fits the same."""
    covariates: dict[str, Floats] = field(default_factory=dict)
    notices: tuple[str, ...] = ()
    accounting: Accounting | None = None
    units: dict[str, str] = field(default_factory=dict)
    """For a curve that is a logarithm, the unit of what it is the logarithm of."""
    plain_names: dict[str, str] = field(default_factory=dict)
    """The curves' names, without their units and what was done to them."""
    logged: frozenset[str] = frozenset()
    """The curves that are log(1 + x)."""
    area_noun: str = "area"

    def __post_init__(self) -> None:
        arrays = [self.outcome, *self.curves.values(), *self.covariates.values()]
        if any(array.shape != (len(self.areas), len(self.times)) for array in arrays):
            raise ValueError("a panel needs one row per area and one column per time")
        if len(self.steps) != len(self.times) or (np.diff(self.steps) <= 0).any():
            raise ValueError("a panel needs increasing times")

    @property
    def curve_name(self) -> str:
        return next(iter(self.curves))

    def plain_name(self, name: str = "") -> str:
        """Of the first curve, or of another curve or a covariate."""
        name = name or self.curve_name
        return self.plain_names.get(name, name)

    def shifted(self, values: Floats, delay: int) -> Floats:
        """Each time's value `delay` units earlier: NaN where that reaches across a gap."""
        earlier = np.arange(len(self.steps)) - delay
        source = earlier.clip(0, len(self.steps) - 1)
        result = values[:, source]
        result[:, (source != earlier) | (self.steps - self.steps[source] != delay)] = np.nan
        return result

    def subset(self, ids: pd.Index) -> Self:
        if ids.equals(self.areas.ids):
            return self
        accounting = self.accounting and self.accounting.without_islands(ids)
        rows = positions(self.areas.ids, ids)
        return self._part(rows, areas=self.areas.subset(ids), accounting=accounting)

    def between(self, first: int, last: int) -> Self:
        """The times whose steps are these or lie between them."""
        span = slice(*np.searchsorted(self.steps, [first, last + 1]))
        return self._part(np.s_[:, span], times=self.times[span], steps=self.steps[span])

    def _part(self, cells: Any, **changes: Any) -> Self:
        return replace(
            self,
            curves={name: values[cells] for name, values in self.curves.items()},
            outcome=self.outcome[cells],
            population=None if self.population is None else self.population[cells],
            covariates={name: values[cells] for name, values in self.covariates.items()},
            **changes,
        )
