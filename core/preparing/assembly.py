"""The steps that a study and a set of new curves share, from files to complete areas."""

import numpy as np
import pandas as pd

from ..base.arrays import Integers
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.notices import Notice, Topic, about, warning
from ..base.text import count_noun, join_words
from ..settings.data import Fault, SeriesSettings, Window
from .columns import (
    Column,
    guess_column,
    guess_population,
    read_column,
    read_expected,
    read_population,
)
from .counts.expected import over_window
from .counts.totals import CountVariable
from .files import Files
from .matching.near_matches import match_first
from .matching.report import (
    NO_DATA,
    NOT_CHOSEN,
    InclusionLog,
    MatchReport,
    boundary_changes,
    named_areas,
)
from .matching.subsets import chosen_areas
from .reshaping.column_names import expected_columns
from .reshaping.filters import described
from .reshaping.layout import role_of
from .reshaping.series import Series
from .transforming.faults import FAULT_LABELS
from .transforming.transforms import base_name
from .transforming.variables import Variable

_SMALL_COUNT = 5


class Assembly:
    """Takes in variables, and keeps the areas that have them all."""

    def __init__(self, files: Files) -> None:
        self.files, self.data, self.area_index = files, files.data, files.area_index()
        self.inclusion = InclusionLog(len(self.area_index.areas))
        self.variables: list[Variable] = []
        self.population: Column | None = None
        self.expected: Column | None = None
        self.covariates: list[Column] = []
        self._notices = about(Topic.READING, self.area_index.notices)
        self._faults = [pd.DataFrame(columns=["id", "name", "variable", "fault"], dtype=str)]
        self._chosen = chosen_areas(files)
        self.inclusion.keep(self._chosen, NOT_CHOSEN)
        if not self._chosen.all():
            kept = count_noun(int(self._chosen.sum()), "area")
            subset = f"Kept the {kept} with {described(self.data.where)}."
            self._notices.append(Notice(subset, Topic.LEFT_OUT))

    def add(self, choices: SeriesSettings, path: str) -> Variable:
        series = self.files.series(choices, path)
        name = base_name(choices, series.plan.variable, choices.file.name if choices.file else "")
        if role_of(path) == "curves" and name in [variable.name for variable in self.variables]:
            name = f"{name} {len(self.variables) + 1}"
        variable = Variable(series, choices, path, name)
        if self.data.counts and role_of(path) == "outcome":
            variable = CountVariable(
                series,
                choices,
                path,
                name,
                totalling=self.data.count_total,
                frozen_unknown=self.data.frozen_unknown,
            )
        self.variables.append(variable)
        table = self.files.table(choices, path)
        self._notices += about(Topic.READING, [*table.notices, *series.notices])
        self.inclusion.keep_positions(series.areas, f"{NO_DATA} {series.source}")
        self._notices += self._areas_without_rows(series, path)
        return variable

    def _areas_without_rows(self, series: Series, path: str) -> list[Notice]:
        """Counts that are small in places, and never 0, may be of only the areas that had cases."""
        is_lacking = self._chosen & (np.bincount(series.areas, minlength=len(self._chosen)) == 0)
        lacking = int(is_lacking.sum())
        is_counted = self.data.counts and role_of(path) == "outcome"
        is_zero_implied = is_counted or self.data.gaps == "zero"
        if not (is_zero_implied and 0 < lacking < len(series.areas) and series.is_whole):
            return []
        # A sum over strata or years may never be as small as its cells are.
        shown = series.bound(None)
        least = shown[(shown > 0) | ~np.isnan(series.values)].min(initial=np.inf)
        if not 0 < least <= (_SMALL_COUNT if is_counted else 1):
            return []
        areas, matches = self.area_index.areas, self.data.matches
        return match_first(series.source, series.unmatched, areas, is_lacking, matches) or [
            warning(
                f"{series.source} has no zeros, and no row for {count_noun(lacking, 'area')}, "
                "left out here. If no row means no cases, add a row of 0 for each: without them "
                "the study lacks exactly the places without disease."
            )
        ]

    def add_columns(self, window: Window | None) -> None:
        """The population, expected counts and covariates, as means where they change over time."""
        if self.data.counts:
            self.expected = self._expected(window)
        self.population = self._population(window)
        for number, choices in enumerate(self.data.covariates):
            path = f"{self.files.root}.covariates.{number}"
            column = read_column(self.files, choices, path, window)
            self.covariates.append(column)
            self._notices += about(Topic.READING, column.notices)
            is_known = column.values.notna().to_numpy()
            self.inclusion.keep(is_known, f"No value of {column.values.name}")

    def _expected(self, window: Window | None) -> Column | None:
        """Unasked, a column of expected counts is used only where there is no population."""
        choices = self.data.expected
        if choices is None and not (self.data.population or guess_population(self.files)):
            choices = guess_column(self.files, expected_columns)
            if choices is None:
                raise ChoiceNeeded(
                    "Counts are compared with expected counts, which need a population. Choose "
                    "its column or load a file of it, or give the expected counts themselves.",
                    f"{self.files.root}.population",
                )
        if choices is None:
            return None
        column = read_expected(self.files, choices)
        self._notices += about(Topic.EXPECTED, column.notices)
        is_known = over_window(column, column.over_time, window) > 0
        self.inclusion.keep(is_known, "Expected count missing or zero")
        return column

    def _population(self, window: Window | None) -> Column | None:
        has_rates = any(variable.choices.per_100k for variable in self.variables)
        needed = has_rates or (self.data.counts and self.expected is None)
        choices = self.data.population or guess_population(self.files)
        if choices is None:
            if needed:
                raise ChoiceNeeded(
                    "Rates per 100,000 need a population. Choose its column, or load a file of it.",
                    f"{self.files.root}.population",
                )
            return None
        is_wanted = needed or self.data.population is not None
        try:
            population = read_population(self.files, choices, window)
        except CurveMapError:
            if is_wanted:
                raise
            return None
        known = population.values.notna().to_numpy()
        if not is_wanted:
            return population
        source = (choices.file or self.files.table(population.settled, "")).name
        notices = [f"The population is {population.name} in {source}."]
        notices += population.notices
        if needed:
            reason = "No population" if has_rates else "Population missing or zero"
            self.inclusion.keep(known, reason)
        elif lacking := int((self.inclusion.kept & ~known).sum()):
            notices.append(f"The population is missing for {count_noun(lacking, 'area')}.")
        self._notices += about(Topic.EXPECTED, notices)
        return population

    def complete(self, fewest: int) -> Integers:
        """Fill the gaps, look for faults, and give the positions of the areas that are left."""
        for variable in self.variables:
            variable.fill_gaps(self.inclusion, self.data.gaps, f"{self.files.root}.gaps")
        candidates = self.inclusion.kept.copy()
        for variable in self.variables:
            for fault, rows in variable.faults(candidates).items():
                areas = variable.series.areas[rows]
                self._flag(variable.name, fault, areas[candidates[areas]])
        kept = np.flatnonzero(self.inclusion.kept)
        if len(kept) < fewest:
            reasons = pd.Series(self.inclusion.reasons[~self.inclusion.kept]).value_counts()
            why = join_words(f"{count:,} ({reason})" for reason, count in reasons.items())
            raise CurveMapError(
                f"Too few areas: {len(kept):,} of {len(self.inclusion.kept):,} have complete data, "
                f"and at least {fewest} are needed. "
                + (f"Left out are {why}. " if why else "")
                + "Load more areas, or loosen the filters and the rule for gaps."
            )
        for variable in self.variables:
            variable.notices += about(
                Topic.MISSING, variable.gap_notices(kept, self.area_index.areas)
            )
        return kept

    def _flag(self, name: str, fault: Fault, positions: Integers) -> None:
        if not len(positions):
            return
        ids, names = self.area_index.areas.ids[positions], self.area_index.areas.names[positions]
        self._faults.append(
            pd.DataFrame({"id": ids, "name": names, "variable": name, "fault": fault})
        )
        label = FAULT_LABELS[fault]
        if fault in self.data.leave_out:
            self.inclusion.keep(~self.area_index.areas.ids.isin(ids), label)
        else:
            flagged = (
                f"{name}: flagged, but kept, {count_noun(len(ids), 'area')} ({label.lower()}): "
                f"{named_areas(self.area_index.areas, positions)}."
            )
            self._notices.append(Notice(flagged, Topic.FAULTS))

    def report(self) -> MatchReport:
        areas = self.area_index.areas
        parts = [v.series.unmatched.assign(file=v.series.source) for v in self.variables]
        unmatched = pd.concat(parts, ignore_index=True).drop_duplicates()
        changes: list[str] = []
        for series in (variable.series for variable in self.variables):
            lacking = self._chosen & (np.bincount(series.areas, minlength=len(areas)) == 0)
            changes += boundary_changes(areas, lacking, series.unmatched)
        return MatchReport(
            areas,
            pd.Series(self.inclusion.reasons, areas.ids, str, "Status"),
            unmatched[["file", "id", "name", "reason"]],
            pd.concat(self._faults, ignore_index=True),
            tuple(dict.fromkeys(changes)),
        )

    def notices(self, report: MatchReport, *more: str) -> tuple[str, ...]:
        steps = [notice for variable in self.variables for notice in variable.notices]
        preparing = about(Topic.PREPARING, [*steps, *more])
        return tuple(dict.fromkeys([*report.notices(), *self._notices, *preparing]))
