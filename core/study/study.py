"""A study: areas with their curves and outcomes, complete and aligned by id."""

from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pandas as pd

from ..base.arrays import Floats, digest, frozen_floats
from ..base.cache import cached_property
from .accounting import Accounting
from .areas import Areas, positions
from .observed import Measured, observed


@dataclass(frozen=True, eq=False)
class Curves:
    """One variable over time: a row of finite values per area, a column per time."""

    name: str
    ids: pd.Index
    t: Floats
    """Time as the model sees it: numbers as given, or days with the window's first as 1."""
    times: pd.Index
    """Time as the user knows it: a DatetimeIndex, or the same numbers as `t`."""
    values: Floats

    def __post_init__(self) -> None:
        object.__setattr__(self, "t", frozen_floats(self.t))
        object.__setattr__(self, "values", frozen_floats(self.values))
        if self.values.shape != (len(self.ids), len(self.t)) or len(self.times) != len(self.t):
            raise ValueError("curves need one row per id and one column per time")
        if not (np.isfinite(self.values).all() and (np.diff(self.t) > 0).all()):
            raise ValueError("curves need finite values at increasing times")

    @cached_property
    def digest(self) -> str:
        return digest(self.ids.tolist(), self.t, self.values)

    def subset(self, ids: pd.Index) -> Self:
        return replace(self, ids=ids, values=self.values[positions(self.ids, ids)])


@dataclass(frozen=True, eq=False)
class Period:
    """The data of one window. It has no curves where only Moran's I is wanted."""

    label: str
    """The window in words, such as "2021-01-01 to 2021-12-31"."""
    curves: tuple[Curves, ...]
    outcome: pd.Series
    """Finite numbers indexed by id. Its name says what they are."""
    counts: pd.DataFrame | None = None
    """Where the outcome is loaded as counts: `low`, `high`, `expected` and `population` by id,
    and `frozen`, which is 1 where the count rests on reports that stood still.

    `low` and `high` bound the window's total. They are equal where it is known, and 0 and
    infinity where it is not. `population` is NaN where only expected counts are given. Where
    strata are suppressed, `low 1`, `high 1`, `share 1` and so on are the parts of each count, with
    their shares of its expected count.
    """
    outcome_label: str = ""
    """The outcome's own times in words. Empty where it has one value for each area."""
    series: pd.DataFrame | None = None
    """The outcome before it was summed up: areas by times, NaN where the file has no value."""

    def __post_init__(self) -> None:
        if not all(curves.ids.equals(self.outcome.index) for curves in self.curves):
            raise ValueError("curves and outcome must have the same ids in the same order")
        if not np.isfinite(self.outcome.to_numpy(float)).all():
            raise ValueError("the outcome must be finite")
        if (counts := self.counts) is not None:
            if not counts.index.equals(self.outcome.index):
                raise ValueError("counts and outcome must have the same ids in the same order")
            if not (counts["low"].between(0, counts["high"]) & (counts["expected"] > 0)).all():
                raise ValueError("counts need ordered bounds from 0 up, and positive expectations")

    @property
    def observed(self) -> Measured:
        return observed(self.outcome, self.counts)

    def subset(self, ids: pd.Index) -> Self:
        curves = tuple(curves.subset(ids) for curves in self.curves)
        counts = None if self.counts is None else self.counts.loc[ids]
        series = None if self.series is None else self.series.loc[ids]
        outcome = self.outcome.loc[ids]
        return replace(self, curves=curves, outcome=outcome, counts=counts, series=series)


@dataclass(frozen=True, eq=False)
class Study:
    """Areas in order of id, so that no result depends on the order of a file's rows.

    The test window's curves are aligned with the training window's: they share `t`.
    """

    areas: Areas
    train: Period
    test: Period | None = None
    covariates: pd.DataFrame = field(default_factory=pd.DataFrame)
    """Columns of floats or of categories, indexed by id, with nothing missing."""
    population: pd.Series | None = None
    notices: tuple[str, ...] = ()
    """Everything that was assumed, altered or left out, in plain sentences."""
    outcome_from_counts: bool = False
    """The outcome's file holds whole numbers, though their mean over a window may not be one."""
    accounting: Accounting | None = None
    """Of the training window's events, where the outcome is made of events."""
    people_accounting: Accounting | None = None
    """Of the population, where it is used."""
    area_noun: str = "area"
    """What sentences call an area, such as "county"."""

    def __post_init__(self) -> None:
        ids = self.areas.ids
        if not ids.is_monotonic_increasing:
            raise ValueError("a study's areas must be in order of id")
        if not all(period.outcome.index.equals(ids) for period in self.periods):
            raise ValueError("every window must have the study's ids in the study's order")
        if self.test and [list(c.t) for c in self.test.curves] != [
            list(c.t) for c in self.train.curves
        ]:
            raise ValueError("the test curves must be aligned with the training curves")
        object.__setattr__(self, "covariates", self.covariates.reindex(ids))
        if self.covariates.isna().any(axis=None):
            raise ValueError("covariates must be complete")
        if self.population is not None:
            object.__setattr__(self, "population", self.population.reindex(ids))

    @property
    def ids(self) -> pd.Index:
        return self.areas.ids

    @property
    def kind(self) -> type[Measured]:
        """The kind of outcome that it holds."""
        return type(self.train.observed)

    @property
    def periods(self) -> tuple[Period, ...]:
        return (self.train,) if self.test is None else (self.train, self.test)

    @cached_property
    def digest(self) -> str:
        """Changes with any number that a model sees."""
        parts: list[object] = [self.ids.tolist(), self.covariates.to_dict("list")]
        parts.append(None if self.population is None else self.population.to_numpy(float))
        for period in self.periods:
            parts += [period.outcome.to_numpy(float), *(c.digest for c in period.curves)]
            if period.counts is not None:
                parts.append(period.counts.to_numpy(float))
        return digest(*parts)

    def subset(self, ids: pd.Index) -> Self:
        if ids.equals(self.ids):
            return self
        return replace(
            self,
            areas=self.areas.subset(ids),
            train=self.train.subset(ids),
            test=self.test and self.test.subset(ids),
            accounting=self.accounting and self.accounting.without_islands(ids),
            people_accounting=self.people_accounting
            and self.people_accounting.without_islands(ids),
        )
