"""Following the outcome's events, and the people, from their files to the model."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import CurveMapError
from ...base.notices import Notice, Remedy, warning
from ...base.text import count_noun, join_words
from ...reading.times.times import Times
from ...reading.values.words import is_total
from ...settings.data import DataSettings, Window
from ...study.accounting import Accounting, Line
from ..assembly import Assembly
from ..columns import Column
from ..guesses import MATERIAL_SHARE
from ..matching.matched import NOT_ON_MAP
from ..matching.report import NO_DATA, NOT_CHOSEN, named_areas
from ..reshaping.cells import read_cells
from ..reshaping.column_names import people_per_unit
from ..reshaping.filters import filtered_rows
from ..transforming.faults import FAULT_LABELS
from ..transforming.running import Rises
from ..transforming.variables import Variable
from ..transforming.windows import span_label
from .set_aside import FILTERED, REPEATED, TOTALS, UNDATED, UNMATCHED, SetAside
from .years import stated_year

OUTSIDE = "Outside the window"
NOT_IN_SUBSET = "In areas outside the chosen subset"
DROPPED = "In areas that you left out"
LEFT_OUT = "In areas left out for lack of data"
VOIDED = "In counts that you made unknown"
UNKNOWN = "In counts that are unknown"
FILLED = "Changed by filling gaps and ranges"
# In the order of the table.
_ADVICE = {
    FILTERED: "These rows do not have the values that you chose.",
    UNDATED: "Give these rows a time like the others, or choose another time column or format.",
    OUTSIDE: "A longer training window would take in more of these.",
    TOTALS: "They add up other rows, whose events would otherwise count twice.",
    REPEATED: "If each row has events of its own, add the rows up.",
    UNMATCHED: "Match their names, load a lookup table, or use a map that has these areas.",
    NOT_IN_SUBSET: "These areas do not have the values that you chose.",
    DROPPED: "They have gaps or signs of faulty reporting.",
    LEFT_OUT: "Give these areas what they lack in the other files.",
    VOIDED: "Their reports stood still, or have gaps.",
    UNKNOWN: "Part of these counts is withheld, missing or negative. State the limit of "
    "suppressed counts, or what a gap means.",
    FILLED: "The rule for gaps, or the middle of a range such as <5, stands in for some values.",
}
_SLACK = 0.002
_LOSSES = (UNDATED, UNMATCHED, LEFT_OUT, UNKNOWN)
"""The lines that are neither the user's choice nor a repeat of events that are used."""


def _remedies(data: DataSettings) -> dict[str, Remedy]:
    gaps = {"data.gaps": "interpolate"} if data.gaps == "drop" else {}
    return {
        FILTERED: Remedy("Remove the filters", {"data.where": (), "data.outcome.where": ()}),
        OUTSIDE: Remedy("Remove the windows", {"data.train": None, "data.test": None}),
        NOT_IN_SUBSET: Remedy("Keep every area", {"data.where": ()}),
        DROPPED: Remedy("Keep these areas", {"data.leave_out": (), **gaps}),
        VOIDED: Remedy("Use these counts", {"data.frozen_unknown": False, **gaps}),
    }


def _line_of(why_left_out: str) -> str:
    is_dropped = why_left_out in FAULT_LABELS.values() or why_left_out.startswith("Gaps in")
    return NOT_IN_SUBSET if why_left_out == NOT_CHOSEN else DROPPED if is_dropped else LEFT_OUT


class _Book:
    """Gathers the entries of each line."""

    def __init__(self, assembly: Assembly, kept: Integers) -> None:
        self.assembly, self.kept, self.areas = assembly, kept, assembly.area_index.areas
        self.entries: dict[str, list[pd.Series]] = defaultdict(list)

    def add(self, reason: str, names: list[str], amounts: Floats) -> None:
        self.entries[reason].append(pd.Series(amounts, names, float))

    def add_areas(self, reason: str, areas: Integers, amounts: Floats) -> None:
        some = np.abs(amounts) > 1e-6
        self.add(reason, self.areas.labels(areas[some]), amounts[some])

    def add_left_out(self, areas: Integers, amounts: Floats) -> None:
        inclusion = self.assembly.inclusion
        for why in set(inclusion.reasons[~inclusion.kept]):
            some = inclusion.reasons[areas] == why
            names = [f"{name}: {why}" for name in self.areas.labels(areas[some])]
            self.add(_line_of(why), names, amounts[some])

    def find_totals(self, reason: str, by_area: Floats, hidden: float = 0) -> None:
        """An entry that adds up all the rest is a total, and so are entries that do so together.

        Ranges such as <5 may have `hidden` this much of the areas' sum.
        """
        if not self.entries[reason]:
            return
        entries, of_areas = self._merged(reason), by_area.sum()

        def adds_up(amounts: Floats, others: Floats | float = 0) -> Mask:
            rest, slack = of_areas + others, _SLACK * of_areas
            return (amounts >= np.maximum(rest - hidden, 0.9 * of_areas) - slack) & (
                amounts <= rest + hidden + slack
            )

        # Withheld parts keep a total from adding up. Its name and size must then do.
        amounts = entries.to_numpy()
        is_sum = np.array([any(map(is_total, name.split()[:2])) for name in entries.index], bool)
        is_sum &= amounts > 2 * by_area.mean()
        unnamed = amounts[~is_sum].sum()
        is_sum |= adds_up(amounts) | adds_up(amounts, unnamed - amounts)
        is_sum |= np.isclose(amounts[~is_sum].sum(), of_areas, rtol=_SLACK)
        self.entries[TOTALS].append(entries[is_sum])
        self.entries[reason] = [entries[~is_sum]]

    def _merged(self, reason: str) -> pd.Series:
        entries = pd.concat(self.entries[reason]).groupby(level=0).sum()
        return entries[entries.abs() > 1e-6].sort_values(ascending=False, key=abs, kind="stable")

    def closed(self, name: str, when: str, in_file: float, used: Floats, note: str) -> Accounting:
        remedies = _remedies(self.assembly.data)
        if not self.assembly.data.train:  # The window is then the curves'.
            del remedies[OUTSIDE]
        lines = [
            Line(reason, entries, advice, remedies.get(reason))
            for reason, advice in _ADVICE.items()
            if any(map(len, self.entries[reason])) and len(entries := self._merged(reason))
        ]
        ids = self.areas.ids[self.kept]
        names = pd.Series(self.areas.labels(self.kept), ids)
        return Accounting(
            name, when, round(in_file, 6), tuple(lines), pd.Series(used, ids), names, note
        )


def account_events(
    assembly: Assembly, outcome: Variable, setting: str, kept: Integers
) -> Accounting | None:
    """Of one window. None where what the model is given is not a number of events."""
    if not outcome.is_events(assembly.data.summary):
        return None
    book, series, span = _Book(assembly, kept), outcome.given, outcome.span(setting)
    least = outcome.least_values()
    rises = Rises.of(least, outcome.restarts)
    in_file = float(np.nansum(rises.events))
    inside, outside = _split(rises, span)
    book.add_areas(REPEATED if outcome.is_repeated else OUTSIDE, series.areas, outside)
    clock = np.zeros(1) if series.times is None else series.times.values
    for part in series.set_aside:
        in_file += _add_set_aside(book, part, outcome, clock, span)
    widths = series.bound(1)[:, span] - series.bound(0)[:, span]
    book.find_totals(UNMATCHED, inside, widths[np.isfinite(widths)].sum())
    book.find_totals(UNDATED, inside + outside)
    book.add_left_out(series.areas, inside)
    used, inexact = outcome.events_used(setting, kept)
    rows = np.searchsorted(series.areas, kept)
    # Only an area that is known to be inexact may differ from its rows.
    for reason, areas in zip((VOIDED, UNKNOWN, FILLED), inexact, strict=True):
        book.add_areas(reason, kept[areas], (inside[rows] - used)[areas])
    notes = {
        "Running totals are counted by their rises.": not outcome.restarts.all(),
        "A range such as <5 is counted at its least.": series.bounds is not None,
        "Withheld values are not counted.": series.withheld.any(),
    }
    times, note = outcome.times(setting), " ".join(text for text, holds in notes.items() if holds)
    return book.closed(
        outcome.name, "" if times is None else span_label(times), in_file, used, note
    )


def _split(rises: Rises, span: slice) -> tuple[Floats, Floats]:
    """Each row's events within the span, and those outside it."""
    within = rises.within(span)
    return np.nansum(rises.events, 1, where=within), np.nansum(rises.events, 1, where=~within)


def _add_set_aside(
    book: _Book, part: SetAside, outcome: Variable, clock: Floats, span: slice
) -> float:
    """Gives all of the part's events."""
    restarts: Mask = np.isin(part.clock, clock[outcome.restarts]) | outcome.restarts.all()
    rises = Rises.of(part.values, restarts)
    first, last = np.searchsorted(part.clock, clock[[span.start, span.stop - 1]])
    inside, outside = _split(rises, slice(first, last + 1))
    undated = part.undated * outcome.restarts.all()
    if part.reason in (FILTERED, UNDATED):
        book.add(part.reason, part.names, inside + outside + undated)
    else:
        book.add(part.reason, part.names, inside + undated)
        book.add(REPEATED if outcome.is_repeated else OUTSIDE, part.names, outside)
    return float(np.nansum(rises.events) + undated.sum())


def account_people(
    assembly: Assembly, population: Column, window: Window | None, kept: Integers
) -> Accounting:
    """Of the rows that pass the filters, and as a mean where the window has several figures."""
    book, people = _Book(assembly, kept), np.nan_to_num(population.values.to_numpy(float))
    series, settled = population.over_time, population.settled
    if series is not None and series.times is not None:
        times: Times | None = series.times.at(population.span(window))
    else:
        times = stated_year(assembly.files, settled, "data.population", population.name)
    in_file = people.sum()
    for reason, entries in _people_set_aside(assembly, population, window):
        entries = entries * people_per_unit(population.name)
        book.entries[reason].append(entries)
        in_file += entries.sum()
    book.find_totals(UNMATCHED, people)
    book.add_left_out(np.arange(len(people)), people)
    note = "The file names no year for them."
    if times is not None:
        note = "They are the mean of these times." * (len(times) > 1)
    when = "" if times is None else span_label(times)
    return book.closed("People", when, float(in_file), people[kept], note)


def _people_set_aside(
    assembly: Assembly, population: Column, window: Window | None
) -> Iterator[tuple[str, pd.Series]]:
    if (series := population.over_time) is not None:
        clock = (
            np.zeros(1) if series.times is None else series.times.values[population.span(window)]
        )
        for part in series.set_aside:
            if part.reason in (TOTALS, UNMATCHED):
                values = pd.DataFrame(part.values[:, np.isin(part.clock, clock)], part.names)
                yield part.reason, values.mean(axis=1).dropna()
        return
    files, choices, path = assembly.files, population.settled, "data.population"
    matched = files.matched(choices, path)
    rows = filtered_rows(matched.table, choices.where + files.row_filters(choices, path))
    with suppress(CurveMapError):  # There may be no such rows, or no numbers in them.
        if (rows := rows & (matched.areas < 0)).any():
            numbers = read_cells(matched.table, (population.name,), rows, choices.decimal)
            names = np.array(matched.labels.texts)[matched.labels.codes[rows]]
            # An area's one figure may stand on each of its rows.
            figures = pd.DataFrame({"name": names, "people": numbers.values}).drop_duplicates()
            yield UNMATCHED, figures.set_index("name")["people"].dropna()


def unmatched_ranges(outcome: Variable) -> list[Notice]:
    """Rows of <5 alone count as no events, so their loss does not show in the accounting."""
    series = outcome.given
    hidden = sum(part.hidden for part in series.set_aside if part.reason == UNMATCHED)
    if not hidden or (share := hidden / (hidden + np.nansum(series.bound(None)))) <= MATERIAL_SHARE:
        return []
    return [
        warning(
            f"The suppressed cells of rows that match no area hold about {share:.0%} of "
            f"{outcome.name}. {_ADVICE[UNMATCHED]}"
        )
    ]


def unmatched_late_totals(outcome: Variable, used: float) -> list[Notice]:
    """A running total that goes on under another name hides its first rise from the accounting."""
    series, first_totals = outcome.given, []
    if outcome.restarts.all() or not series.absent[:, -1].any():
        return []
    for part in (part for part in series.set_aside if part.reason == UNMATCHED):
        table = pd.DataFrame(part.values, part.names)
        first_totals.append(table[table[0].isna()].bfill(axis=1)[0].dropna())
    if sum(totals.sum() for totals in first_totals) <= MATERIAL_SHARE * used:
        return []
    late = pd.concat(first_totals).sort_values(ascending=False)
    return [
        warning(
            f"Some areas' running totals of {outcome.name} stop, while others that match no area "
            f"begin late: {join_words(late.index, 3)}. If these are new spellings, up to "
            f"{late.sum():,.0f} events are lost. {_ADVICE[UNMATCHED]}"
        )
    ]


def lost_areas(assembly: Assembly, outcome: Variable) -> list[Notice]:
    """A warning where many areas are lost, even if they hold too few events for `losses`."""
    series, inclusion = outcome.given, assembly.inclusion
    has_rows = np.isin(np.arange(len(inclusion.kept)), series.areas)
    is_lost = ~inclusion.kept
    is_lost[is_lost] = [_line_of(why) == LEFT_OUT for why in inclusion.reasons[is_lost]]
    without_rows = is_lost & (inclusion.reasons == f"{NO_DATA} {series.source}")
    # An area without rows is no loss, unless some unmatched entry may be its own.
    respelt = min(without_rows.sum(), (series.unmatched["reason"] == NOT_ON_MAP).sum())
    if (is_lost & has_rows).sum() + respelt <= MATERIAL_SHARE * len(series.areas):
        return []
    lost = np.flatnonzero(is_lost & has_rows | without_rows & (respelt > 0))
    return [
        warning(
            f"The results lack {count_noun(len(lost), 'area')}: "
            f"{named_areas(assembly.area_index.areas, lost)}. "
            + _ADVICE[UNMATCHED if respelt else LEFT_OUT]
        )
    ]


def losses(accounting: Accounting) -> list[Notice]:
    """A warning where many events are lost, other than by the user's choice."""
    if accounting.unexplained:
        return [
            warning(
                f"The accounting of {accounting.name} is out by {accounting.unexplained:,}, so "
                "some rows were lost or counted twice. Check the totals against the file."
            )
        ]
    left, kept_share = accounting.used, 1.0
    # Each loss is a share of what was left before it, so a small subset does not inflate it.
    for line in reversed(accounting.lines):
        left += line.amount
        if line.reason in _LOSSES and 0 < line.amount <= left:
            kept_share *= 1 - line.amount / left
    if 1 - kept_share <= MATERIAL_SHARE:
        return []
    lost = [line for line in accounting.lines if line.reason in _LOSSES and line.amount > 0]
    largest = max(lost, key=lambda line: line.amount)
    parts = join_words(f"{line.amount:,.0f} {line.reason.lower()}" for line in lost)
    most = join_words(largest.entries.index[:3].map(lambda name: name.partition(": ")[0]))
    return [
        warning(
            f"The results lack {1 - kept_share:.1%} of “{accounting.name}”: {parts}, most of all "
            f"{most}. {largest.advice}"
        )
    ]
