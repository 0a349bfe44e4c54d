"""From the user's files and choices to a `Study`."""

from collections.abc import Mapping
from dataclasses import dataclass

import pandas as pd

from ..base.cache import Cache
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.notices import warning
from ..base.progress import Progress, silent
from ..base.text import join_words
from ..settings.data import DataSettings, SeriesSettings, TableSettings, Window
from ..study import Period, Study
from .assembly import Assembly
from .columns import covariate_frame
from .counts.accounting import (
    account_events,
    account_people,
    losses,
    lost_areas,
    unmatched_late_totals,
    unmatched_ranges,
)
from .counts.expected import Rates
from .counts.periods import counted_windows
from .counts.totals import CountVariable
from .files import Files
from .matching.report import MatchReport
from .transforming.circularity import circular_fits
from .transforming.shared_curves import shared_curves
from .transforming.variables import Variable
from .transforming.windows import aligned, select, span_label, whole_window

MIN_AREAS = 10
MIN_AREAS_WITHOUT_CURVES = 5
TRAIN, TEST = "data.train", "data.test"


@dataclass(frozen=True, eq=False)
class Loaded:
    study: Study
    report: MatchReport
    settled: DataSettings
    """The same settings with every guess written out."""
    rates: Rates | None = None
    """Where the outcome is loaded as counts, what gave the expected counts."""
    curve_window_length: float = 1.0
    """Of the part of the training window that has counts, for a prediction's expected counts."""


def require_files(data: DataSettings) -> None:
    given = {
        "areas": data.areas.files or data.areas.built_in,
        "curves": data.curves or data.outcome,
        "outcome": data.outcome,
    }
    if missing := [words for words, is_there in given.items() if not is_there]:
        raise CurveMapError(
            f"Still to load: the {join_words(missing)}. Load them, or open an example."
        )


def outcome_settings(files: Files) -> SeriesSettings:
    """The outcome's settings, pointed at a loaded table if it has no file of its own."""
    outcome = files.data.outcome or SeriesSettings()
    return files.borrowed(outcome, outcome.value_column, "data.outcome.value_column")


def load_study(data: DataSettings, cache: Cache, progress: Progress = silent) -> Loaded:
    require_files(data)
    data = data.model_copy(update={"outcome": outcome_settings(Files(data, cache, progress))})
    files = Files(data, cache, progress)
    assembly = Assembly(files)
    *curves, outcome = (
        assembly.add(choices, path) for path, choices in files.main_tables().items()
    )
    progress(0.9, "Preparing the curves and the outcome")
    windows = _windows(data, curves, outcome)
    for variable in curves:
        variable.cut(windows)
    outcome_windows = _outcome_windows(data, windows, outcome)
    outcome.cut(outcome_windows)
    assembly.add_columns(windows[TRAIN])
    kept = assembly.complete(MIN_AREAS if curves else MIN_AREAS_WITHOUT_CURVES)
    areas = assembly.area_index.areas.subset(assembly.area_index.areas.ids[kept])
    ids, population = areas.ids, assembly.population

    rates = None
    outcomes: Mapping[str, tuple[pd.Series, pd.DataFrame | None]]
    if isinstance(outcome, CountVariable):
        outcomes, rates = counted_windows(assembly, outcome, outcome_windows, kept)
    else:
        outcomes = {
            setting: (outcome.outcome(setting, kept, ids, population, data.summary), None)
            for setting in windows
        }
    periods: list[Period] = []
    remarks: list[str] = []
    for setting in windows:
        cut = [variable.curves(setting, kept, ids, population) for variable in curves]
        if periods:
            for number, trained in enumerate(periods[0].curves):
                cut[number], notices = aligned(cut[number], trained, "test window", setting)
                remarks += notices
        times = (curves[0] if curves else outcome).times(setting)
        label = "all data" if times is None else span_label(times)
        (values, counts), own_times = outcomes[setting], outcome.times(setting)
        when = "" if own_times is None else span_label(own_times)
        series = outcome.over_time(setting, kept, ids, population)
        periods.append(Period(label, tuple(cut), values, counts, when, series))

    remarks += circular_fits(curves, outcome, periods[0], TRAIN, kept)
    remarks += [notice for one in periods[0].curves for notice in shared_curves(one)]
    people = None if population is None else population.values.loc[ids]
    if people is not None and data.population is None and people.isna().any():
        people = None
    remarks += _unused_lookup(files)
    events, settled = account_events(assembly, outcome, TRAIN, kept), _settled(assembly)
    if events:
        remarks += (
            losses(events)
            or unmatched_ranges(outcome)
            or unmatched_late_totals(outcome, events.used)
            or lost_areas(assembly, outcome)
        )
    counted_people = None
    if population and settled.population:
        counted_people = account_people(assembly, population, windows[TRAIN], kept)
    report = assembly.report()
    study = Study(
        areas,
        periods[0],
        periods[1] if data.test else None,
        covariate_frame(assembly.covariates, ids, "data"),
        people,
        assembly.notices(report, *remarks),
        outcome.holds_counts and not (outcome.choices.per_100k or outcome.choices.log),
        events,
        counted_people,
        data.area_word,
    )
    length = _counted_length(data, curves[0], outcome) if curves else 1.0
    return Loaded(study, report, settled, rates, length)


def _counted_length(data: DataSettings, curves: Variable, outcome: Variable) -> float:
    """The curves' window, shortened where the counts lack times that the curves have."""
    length, covered = curves.window_length(TRAIN), curves.covered_length(TRAIN)
    ours, theirs = outcome.times(TRAIN), curves.times(TRAIN)
    if not isinstance(outcome, CountVariable) or outcome.is_repeated or not (ours and theirs):
        return length
    # Counts of another span than the curves' are predicted for a span of their own length.
    is_shared = data.train is not None and ours.are_dates == theirs.are_dates
    wanted = covered if is_shared else covered * outcome.window_length(TRAIN) / length
    return length * min(1, outcome.duration(TRAIN) / wanted)


def _unused_lookup(files: Files) -> list[str]:
    tables: dict[str, TableSettings] = {**files.main_tables(), **files.extra_tables()}
    lookup = files.lookup()
    if lookup is None or any(files.matched(c, path).join.renamed for path, c in tables.items()):
        return []
    return [
        warning(
            f"The lookup table {lookup.table.name} is not used: no more rows find an area with it "
            "than without it."
        )
    ]


def _windows(
    data: DataSettings, curves: list[Variable], outcome: Variable
) -> dict[str, Window | None]:
    """With no training window chosen, it is all the time that the first curves cover."""
    train = data.train
    if train is None and curves and (times := curves[0].series.times) is not None:
        train = whole_window(times)
    if data.test is None:
        return {TRAIN: train}
    if outcome.series.times is None:
        raise ChoiceNeeded(
            f"{outcome.name} has one value for each area, so there is no outcome for the test "
            "window. Load an outcome over time, or do without a test window.",
            TEST,
        )
    times = outcome.series.times
    windows = {TRAIN: train, TEST: data.test}
    first, second = (select(times, w, outcome.series.source, p)[0] for p, w in windows.items())
    if max(first.start, second.start) < min(first.stop, second.stop):
        outcome.notices.append(
            warning("The test window overlaps the training window, which flatters the models.")
        )
    return windows


def _outcome_windows(
    data: DataSettings, windows: dict[str, Window | None], outcome: Variable
) -> dict[str, Window | None]:
    """An outcome from other times than the curves' is taken whole, unless a window was chosen."""
    times = outcome.series.times
    if times is None or data.train is not None or not data.curves:
        return windows
    try:
        span = select(times, windows[TRAIN], outcome.series.source, TRAIN)[0]
    except ChoiceNeeded:
        span, windows = slice(None), {**windows, TRAIN: None}
    if windows[TRAIN] is None or len(times.at(span)) < len(times):
        outcome.notices.append(f"The outcome is taken over {span_label(times.at(span))}.")
    return windows


def _settled(assembly: Assembly) -> DataSettings:
    files, data = assembly.files, assembly.data

    def settled(variable: Variable) -> SeriesSettings:
        guesses = variable.series.settled | {"name": variable.name}
        if variable.choices.every:
            guesses["every_by"] = variable.pooling
        return files.settled(files.main_tables()[variable.path], variable.path, **guesses)

    *curves, outcome = map(settled, assembly.variables)
    areas, id_column = data.areas, assembly.area_index.id_column
    if id_column in files.area_file()[1].columns:
        areas = areas.model_copy(update={"id_column": id_column})
    is_used = data.population or any(variable.choices.per_100k for variable in assembly.variables)
    is_used = is_used or (data.counts and assembly.expected is None)
    return data.model_copy(
        update={
            "areas": areas,
            "curves": tuple(curves),
            "outcome": outcome,
            "gaps": data.gaps or "interpolate",
            "population": assembly.population.settled if assembly.population and is_used else None,
            "expected": assembly.expected.settled if assembly.expected else data.expected,
            "covariates": tuple(column.settled for column in assembly.covariates),
        }
    )
