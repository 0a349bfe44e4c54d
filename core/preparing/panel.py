"""From the user's files to a `Panel`: all series on one time step, with nothing filled in."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..base.arrays import Floats, Integers, Mask
from ..base.cache import Cache
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.notices import Notice, Remedy, Topic, warning
from ..base.progress import Progress, silent
from ..base.text import count_noun, join_words, not_cumulative
from ..reading.times.times import Times, day_number
from ..settings.data import DataSettings, Pooling, SeriesSettings
from ..settings.delays import DelaySettings
from ..study.panel import FEWEST_AREAS, Panel
from .assembly import Assembly
from .columns import Column, guess_population, read_column, read_expected, read_population
from .counts.accounting import account_events, losses
from .counts.totalling import find_totalling
from .files import Files
from .load import TRAIN, outcome_settings
from .reshaping.series import Series
from .transforming import transforms
from .transforming.gaps import check_few_gaps
from .transforming.time_grids import Periods, TimeGrid, moved
from .transforming.variables import Variable

_SATURDAY = 2
"""Days since 1970, modulo 7."""


class NoSeries(CurveMapError):
    """The study lacks curves or an outcome over time, so it has no delays."""


class _OpenVariable(Variable):
    """Only `over_time` is read, which leaves the gaps open, so none is reported as filled."""

    def _interpolated(self) -> dict[str, Mask]:
        return {}


@dataclass(eq=False)
class _Joining:
    """The periods that all the series are brought to, and what there is to say of that."""

    variables: list[Variable]
    settings: DelaySettings

    def __post_init__(self) -> None:
        self.notices: list[str] = []
        self.are_dates = any(_times(v.given).are_dates for v in self.variables)
        grids = [TimeGrid.of(self.dated(v.given)) for v in self.variables]
        grid = max(reversed(grids), key=lambda one: one.size)
        every, outcome = self.settings.every, self.variables[-1]
        asked = {every, *(variable.choices.every for variable in self.variables)}
        if asked != {None} and not self.are_dates:
            raise ChoiceNeeded(
                "The times are plain numbers, which have no weeks or months. Keep their own step.",
                "delays.every",
            )
        if "month" in asked and grid.size < 28:
            grid = TimeGrid("month", 30.44)
        elif "week" in asked and grid.size < 7:
            grid = TimeGrid("week", 7, np.floor(self.dated(outcome.given).values[self._start]))
        self._is_one_kind = len({(g.unit, g.origin % 7) for g in [*grids, grid]}) == 1
        self.sources = [self.periods(v.given, not v.restarts.all()) for v in self.variables]
        grid = next((s.grid for s in self.sources[::-1] if s.grid.size == grid.size), grid)
        self.sources = [replace(s, grid=s.grid.snapped_to(grid)) for s in self.sources]
        steps = [source.on(grid) for source in self.sources]
        for variable, source, (first, last) in zip(
            self.variables, self.sources, steps, strict=True
        ):
            if (first == last).all():
                continue
            if "month" not in asked:
                raise ChoiceNeeded(
                    f"{variable.name} has a value {source.grid.words}, and another series one "
                    f"{grid.words}, and the one period does not fit into the other. Load them with "
                    "one time step, or choose months, which shares each value among its days.",
                    "delays.every",
                    ("month",),
                )
            self.notices.append(f"A value of {variable.name} in two months is shared by its days.")
        self.target = Periods(grid, np.unique(np.concatenate([first for first, _ in steps])))
        if grid.unit == "time step":
            self.notices.append(f"The series have a value {grid.words}, which is one time step.")

    @property
    def _start(self) -> int:
        return self.variables[-1].span(TRAIN).start

    def dated(self, series: Series) -> Times:
        """Beside dates, a year's number stands for that calendar year."""
        times = _times(series)
        if times.are_dates == self.are_dates:
            return times
        if not times.are_years:
            raise CurveMapError(
                f"The times of {series.source} cannot be joined with those of the other series: "
                "some are dates, and some plain numbers. Load them with times of one kind."
            )
        return Times(np.array([day_number(int(year), 1, 1) for year in times.values], float), "day")

    def periods(self, series: Series, are_totals: bool = False) -> Periods:
        times = self.dated(series)
        grid = TimeGrid.of(times)
        steps, day = grid.steps(times, series.source), self.settings.week_dates
        if grid.unit != "week" or times.unit == "week" or self._is_one_kind:
            return Periods(grid, steps)
        if day is None:
            is_last = are_totals or grid.origin % 7 == _SATURDAY
            day, other = ("last", "first") if is_last else ("first", "last")
            keep, change = ({"delays.week_dates": one} for one in (day, other))
            self.notices.append(
                warning(
                    f"The dates of {series.source}, such as {times.label(0)}, are read as the "
                    f"{day} days of their weeks. If they are the {other}, the delays are off by "
                    "six days.",
                    Remedy(f"The {other} days", change, Remedy(f"The {day} days", keep)),
                )
            )
        return Periods(replace(grid, origin=grid.origin - 6 * (day == "last")), steps)

    def values(self, number: int, prepared: Floats, pooling: Pooling) -> Floats:
        """`prepared` has the times of the variable's window."""
        variable, source = self.variables[number], self.sources[number]
        steps, span = source.steps, variable.span(TRAIN)
        # A rise or a rolling mean that reaches across a gap is not that of one time.
        reach = variable.choices.rolling - variable.restarts.all()
        back = np.minimum(np.arange(len(steps)), reach)
        is_whole = (steps - steps[np.arange(len(steps)) - back] == back)[span]
        if source.grid.size < self.target.grid.size:
            done = "summed" if pooling == "sum" else "averaged"
            self.notices.append(f"{variable.name} is {done} over each {self.target.grid.unit}.")
        known = np.where(is_whole, prepared, np.nan)
        return moved(known, replace(source, steps=steps[span]), self.target, pooling)


def _times(series: Series) -> Times:
    if series.times is None or len(series.times) < 2:
        raise NoSeries(
            f"{series.source} has one value for each area. Delays need an outcome for each area "
            "and time, such as weekly cases, so that its rises can be set against the curve's. "
            "Load such an outcome; for this one, fit the models instead."
        )
    return series.times


def _as_new_values(files: Files, choices: SeriesSettings, path: str) -> SeriesSettings:
    """With running totals marked as such."""
    variable = Variable(files.series(choices, path), choices, path, choices.name)
    _times(variable.given)
    if choices.new_counts or not variable.holds_counts:
        return choices
    stated = files.data.count_total if path.endswith(".outcome") else None
    name = variable.given.plan.variable or choices.name
    totalling = stated or find_totalling(variable.given, name, is_marked=False)[0]
    return choices.changed("new_counts", totalling != "sum")


def _assemble(files: Files, settings: DelaySettings) -> Assembly:
    data, cache, progress = files.data, files.cache, files.progress
    outcome_path, outcome = "data.outcome", outcome_settings(files)
    series = files.series(outcome, outcome_path)
    _times(series)
    if not series.changes_over_time:
        raise NoSeries(
            f"The outcome in {series.source} is the same at every time, so nothing in it can "
            "follow the curve. Load an outcome that changes, such as weekly cases."
        )
    holds_counts = Variable(series, outcome, outcome_path, outcome.name).holds_counts
    is_counts = settings.family == "counts" if settings.family else holds_counts
    if data.gaps is None and series.hides_zeros:
        # Without its zeros a series of counts would give wrong effects, so that is still asked.
        shown = replace(series, values=np.where(series.withheld, 0, series.values))
        check_few_gaps(shown, np.ones(len(series.areas), bool), slice(0, None), "data.gaps")
    # Covariates are read later, over time, and no area is left out for lacking one.
    changes = {"counts": is_counts, "gaps": data.gaps or "interpolate", "covariates": ()}
    assembly = Assembly(Files(data.model_copy(update=changes), cache, progress))
    has_people = bool(data.population or guess_population(files))
    for path, choices in files.main_tables().items():
        is_outcome = path == outcome_path
        if not (is_outcome and is_counts):
            choices = _as_new_values(files, choices, path)
        variable = assembly.add(choices, path)
        if settings.log_rates and variable.holds_counts and not is_outcome:
            rates = {"per_100k": choices.per_100k or has_people, "log": True}
            choices = choices.model_copy(update=rates)
        if type(variable) is Variable:
            assembly.variables[-1] = _OpenVariable(variable.given, choices, path, variable.name)
        # The curves are kept whole, as the window's first outcomes follow from earlier values.
        assembly.variables[-1].cut({TRAIN: data.train if is_outcome else None})
    return assembly


def load_panel(
    data: DataSettings, settings: DelaySettings, cache: Cache, progress: Progress = silent
) -> Panel:
    if not (data.curves and data.outcome and (data.areas.files or data.areas.built_in)):
        raise NoSeries(
            "Delays need areas, a curve such as the weather, and an outcome for each area and "
            "time, such as weekly cases. Not all three are loaded."
        )
    data = data.model_copy(update={"outcome": outcome_settings(Files(data, cache, progress))})
    files = Files(data, cache, progress)
    assembly = _assemble(files, settings)
    progress(0.9, "Bringing the series to one time step")
    variables, is_counts = assembly.variables, assembly.data.counts
    if any(variable.choices.per_100k for variable in variables):
        assembly.add_columns(data.train)
    kept = assembly.complete(FEWEST_AREAS)
    areas = assembly.area_index.areas.subset(assembly.area_index.areas.ids[kept])
    joining, notices, prepared = _Joining(variables, settings), list[str](), []
    for number, variable in enumerate(variables):
        choices, is_outcome = variable.choices, variable is variables[-1]
        are_events = choices.per_100k or choices.count_rows or not variable.restarts.all()
        # Whole degrees look like counts, so a curve is summed only if it is known to hold events.
        pooling = variable.pooling if are_events or choices.every or is_outcome else "mean"
        frame = variable.over_time(TRAIN, kept, areas.ids, assembly.population)
        is_counted = is_outcome and is_counts
        values = joining.values(number, np.asarray(frame), "sum" if is_counted else pooling)
        if (is_counted or not variable.restarts.all()) and (negative := (values < 0).sum()):
            values[values < 0] = np.nan
            lost = count_noun(int(negative), "negative count")
            notices.append(Notice(f"{variable.name}: {lost} taken as unknown.", Topic.MISSING))
        if choices.log:
            values = transforms.logged(values, variable.name, choices, f"{variable.path}.log")[0]
        prepared.append(values)
    *curves, outcome = variables
    _require_overlap(variables, prepared)
    plain = {v: v.name if v.restarts.all() else not_cumulative(v.name) for v in variables}
    names = [transforms.full_name(plain[v], v.choices.changed("every", None)) for v in variables]
    target = joining.target
    offset = _exposure(files, joining, kept, notices) if is_counts else None
    covariates = _covariates(files, joining, kept, notices)
    accounting = (
        account_events(assembly, outcome, TRAIN, kept)
        if is_counts and outcome.holds_counts
        else None
    )
    notices += [*_cautions(variables, is_counts), *(losses(accounting) if accounting else ())]
    return Panel(
        areas=areas,
        times=Times(target.edges[0], "day" if joining.are_dates else "number").index(),
        steps=target.steps,
        unit=target.grid.unit,
        curves=dict(zip(names[:-1], prepared[:-1], strict=True)),
        outcome=prepared[-1],
        outcome_name=plain[outcome] if is_counts else names[-1],
        is_counts=is_counts,
        population=offset,
        covariates=covariates,
        notices=assembly.notices(assembly.report(), *joining.notices, *notices),
        accounting=accounting,
        units={n: _unit(v.choices, v is outcome) for n, v in zip(names, variables, strict=True)},
        plain_names={n: plain[v] for n, v in zip(names, curves, strict=False)},
        logged=frozenset(n for n, v in zip(names, curves, strict=False) if v.choices.log),
        area_noun=data.area_word,
    )


def _unit(choices: SeriesSettings, is_outcome: bool) -> str:
    if is_outcome and (choices.log or choices.per_100k):
        return ""  # Its name says so.
    return f"{choices.unit.strip()} {'per 100,000' * choices.per_100k}".strip()


def _require_overlap(variables: list[Variable], prepared: list[Floats]) -> None:
    if not np.isfinite(sum(prepared)).any():
        raise ChoiceNeeded(
            f"{join_words(v.name for v in variables)} are never known at the same time. Load "
            "series that overlap, or choose a window in which they do.",
            TRAIN,
        )
    curve, outcome = prepared[0], prepared[-1]
    for same in (outcome, np.log1p(np.abs(outcome))):
        if np.nanmax(np.abs(curve - same)) == 0:
            raise CurveMapError(
                f"The outcome is the curve {variables[0].name} itself, so each value would be "
                "explained by itself. Choose another outcome or another curve."
            )


def _changing(column: Column | None) -> Series | None:
    series = column and column.over_time
    return series if series and series.times is not None and series.changes_over_time else None


def _for_areas(series: Series, kept: Integers) -> pd.DataFrame:
    return pd.DataFrame(series.values, series.areas).reindex(kept)


def _exposure(files: Files, joining: _Joining, kept: Integers, notices: list[str]) -> Floats | None:
    """The people or the expected counts at each time. The controls absorb a constant number."""
    data, column = files.data, None
    if data.expected:
        column = read_expected(files, data.expected)
    elif choices := data.population or guess_population(files):
        column = read_population(files, choices, None)
    if column is None or (series := _changing(column)) is None:
        return None
    table = _for_areas(series, kept)
    people = table.where(table > 0).ffill(axis=1).bfill(axis=1).fillna(1).to_numpy()
    latest = np.searchsorted(joining.dated(series).values, joining.target.edges[1]) - 1
    said = f"Counts are relative to {column.settled.column}, as last known at each time."
    notices.append(Notice(said, Topic.EXPECTED))
    return people[:, latest.clip(0)]


def _covariates(
    files: Files, joining: _Joining, kept: Integers, notices: list[str]
) -> dict[str, Floats]:
    covariates = {}
    for number, choices in enumerate(files.data.covariates):
        column = read_column(files, choices, f"data.covariates.{number}", None)
        name = str(column.values.name)
        if (series := _changing(column)) is None:
            notices.append(f"{name} does not change over time, so the controls allow for it.")
            continue
        source = joining.periods(series)
        source = replace(source, grid=source.grid.snapped_to(joining.target.grid))
        values = _for_areas(series, kept).to_numpy()
        covariates[name] = moved(values, source, joining.target, "mean")
    return covariates


def _cautions(variables: list[Variable], is_counts: bool) -> list[Notice]:
    curve, outcome, cautions = variables[0], variables[-1], []
    series = outcome.given
    hidden = series.withheld | (np.isnan(series.exact_values()) & ~np.isnan(series.values))
    if (share := hidden[:, outcome.span(TRAIN)].mean()) > 0.02:
        cautions.append(
            warning(
                f"{share:.0%} of the values of {outcome.name} are suppressed or given as ranges. "
                "If those are the small ones, effects come out too weak. Load larger areas or "
                "longer time steps."
            )
        )
    levels = np.nanmean(np.nan_to_num(curve.given.values), axis=1)
    differ_widely = np.quantile(levels, 0.9) > 10 * max(np.quantile(levels, 0.1), 1)
    if is_counts and curve.holds_counts and differ_widely and not curve.choices.log:
        cautions.append(
            warning(
                f"{curve.name} holds counts that differ tenfold between areas, and each one more "
                "is given the same effect in a village as in a city. Logarithms of rates suit "
                "such a curve better.",
                Remedy("Use log rates", {"delays.log_rates": True}),
            )
        )
    return cautions
