"""A true table of counts by area, time and stratum, published with the habits of agencies.

`python -m tests.agency_tables [CASES [FIRST_SEED]]` tries thousands of them.
"""

import sys
from collections import Counter
from dataclasses import dataclass

import numpy as np
import pandas as pd

from core.base.cache import Cache
from core.base.errors import ChoiceNeeded, CurveMapError
from core.base.notices import warnings_among
from core.preparing.load import load_study
from core.settings.areas import AreaSettings
from core.settings.data import ColumnSettings, DataSettings, SeriesSettings
from tests.table_files import IDS, NAMES, file, points

YEARS = np.arange(2000, 2024)
FIRST_YEAR = 2018
AGES = ["0-14", "15-44", "45-64", "65+"]
OTHER_AGES = [
    ["Under 15", "15 to 44", "45 to 64", "65 and over"],
    ["Y_LT15", "Y15-44", "Y45-64", "Y_GE65"],
    ["00-14 years", "15-44 years", "45-64 years", "65 years and older"],
    ["children", "young adults", "middle-aged", "elderly"],
]
LABELS = {
    "age": AGES,
    "sex": ["Female", "Male"],
    "race": ["White", "Black", "Asian", "All other races"],
    "cause": ["Stroke", "Lung cancer", "Bowel cancer", "All other causes"],
}
TOTALS = ["Total", "All", "0", "99", "ZZ", "Combined", "Alle", ""]
SUBTOTALS = {
    "age": [("45+", AGES[2:]), ("0-64", AGES[:3]), ("Adults", AGES[1:])],
    "race": [("Non-white", LABELS["race"][1:]), ("B", LABELS["race"][1:3])],
    "cause": [("All cancers", LABELS["cause"][1:3]), ("C00-C97", LABELS["cause"][1:3])],
}
RESPELLINGS = [str.upper, "{} County".format, "{}*".format, lambda name: name[:-1] + "x"]
FORMS = {"wide", "strata as columns", "population by year", "years across"}
"""Layouts that leave nothing in doubt, which clean tables have too."""
HABITS = FORMS | {
    *("blank zeros", "absent zeros", "running totals", "year-to-date totals", "total rows"),
    *("subtotal rows", "row for the country", "suppression", "unknown ages", "respelt names"),
    *("other years", "other age labels", "finer age bands", "thousands marks"),
}
VERDICTS = (
    *("right", "right once answered", "right, with a warning"),
    *("wrong, with a warning", "question", "silent"),
)


@dataclass
class Case:
    data: DataSettings
    habits: set
    """Those that left a mark on the files."""
    counts: np.ndarray
    expected: np.ndarray
    people: np.ndarray
    hidden: int
    """The events in suppressed cells."""


class Agency:
    def __init__(self, seed, allowed):
        self.random = random = np.random.default_rng(seed)
        self.wanted = {habit for habit in sorted(allowed) if random.random() < 0.3}
        self.habits, self.hidden, self.limit = set(), 0, None
        self.columns = self.pick(
            [[], ["age"], ["age"], ["age", "sex"], ["sex"], ["race"], ["cause"]]
        )
        self.is_standardised = self.columns not in ([], ["cause"]) and random.random() < 0.75
        self.has_one_file = random.random() < 0.3
        self.clock, self.years = self._times()

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def does(self, habit, is_possible=True):
        if is_possible and habit in self.wanted:
            self.habits.add(habit)
        return is_possible and habit in self.wanted

    def _times(self):
        unit = self.pick(["none", "year", "year", "month", "week"])
        if unit in ("none", "year"):
            years = FIRST_YEAR + np.arange(1 if unit == "none" else self.random.integers(2, 7))
            return years.astype(str), years
        step, form, most = ("MS", "%Y-%m", 30) if unit == "month" else ("7D", "%G-W%V", 70)
        days = pd.date_range(str(FIRST_YEAR), periods=self.random.integers(8, most), freq=step)
        labels = days.strftime(form).to_numpy(str)
        return labels, np.array([int(label[:4]) for label in labels])

    def truth(self):
        """The cases by area, stratum and time, and the people by area, stratum and year."""
        random, count = self.random, len(IDS)
        groups = pd.MultiIndex.from_product(
            [range(count), *(LABELS[column] for column in self.columns)],
            names=["area", *self.columns],
        )
        areas, strata = groups.get_level_values(0), len(groups) // count
        groups = groups if self.columns else areas
        sizes = random.lognormal(12.5, 0.7, count)[areas] * random.lognormal(0, 0.3, len(groups))
        growth = random.normal(0.003, self.pick([0.003, 0.01, 0.02]), count)[areas]
        people = np.rint(sizes[:, None] / strata * np.exp(np.outer(growth, YEARS - FIRST_YEAR)))
        if self.columns == ["cause"]:
            people = np.repeat(people[::strata], strata, axis=0)
        rates = np.tile(np.sort(random.lognormal(0, 0.9, strata)), count)
        steps = np.linspace(0, 1, len(self.clock))
        course = np.exp(random.normal(0, 0.5) * steps + random.normal(0, 0.3) * np.sin(9 * steps))
        course **= 0.2 if len(self.clock[0]) == 4 else 1
        means = people[:, self.years - YEARS[0]] * course
        means *= (rates * random.lognormal(0, 0.2, count)[areas])[:, None]
        means *= max(self.pick([0.7, 4, 30, 200]), 100 / means.size) / means.mean()
        cases = pd.DataFrame(random.poisson(means), groups, self.clock)
        return cases, pd.DataFrame(people.astype(int), groups, YEARS)

    def expected(self, cases, people, total):
        mean = people[np.unique(self.years)].mean(axis=1)
        if self.is_standardised:
            events = cases.sum(axis=1).groupby(self.columns).transform("sum")
            mean *= events / mean.groupby(self.columns).transform("sum")
        by_area = mean.groupby("area").sum().to_numpy()
        return by_area * total / by_area.sum()

    def with_sums(self, table, column, label, parts=None):
        rows = table.reset_index()
        rows = rows if parts is None else rows[rows[column].isin(parts)]
        sums = rows.assign(**{column: label}).groupby(table.index.names).sum()
        return pd.concat([table, sums])

    def with_totals(self, cases, people):
        for column in self.columns:
            sums = []
            if self.does("subtotal rows", column in SUBTOTALS):
                sums.append(self.pick(SUBTOTALS[column]))
            if self.does("total rows"):
                label = self.pick([*TOTALS, *["00+", "All ages"] * (column == "age")])
                sums.append((label, [*LABELS[column], "Unknown"]))
            for label, parts in sums:
                cases = self.with_sums(cases, column, label, parts)
                if self.has_one_file or self.random.random() < 0.5:
                    people = self.with_sums(people, column, label, parts)
                if column == "cause":
                    people = people.groupby("area").transform("min")
        if self.does("row for the country"):
            cases, people = (self.with_sums(table, "area", -1) for table in (cases, people))
        return cases, people

    def cells(self, cases):
        """The text of each count, or None where it has no row."""
        values, texts = cases.to_numpy(), self.numbers(cases).to_numpy(object, copy=True)
        if self.does("suppression"):
            limit = self.pick([3, 5, 10])
            is_hidden = (values < limit) & (values >= self.pick([0, 1]))
            texts[is_hidden] = self.pick([f"<{limit}", f"<{limit}", "Suppressed", "*"])
            self.hidden, self.limit = values[is_hidden].sum(), self.pick([limit, limit, None])
        if self.does("absent zeros", (texts == "0").any()):
            texts[texts == "0"] = None
        elif self.does("blank zeros", (texts == "0").any()):
            texts[texts == "0"] = self.pick(["", "", "-"])
        return pd.DataFrame(texts, cases.index, cases.columns, object)

    def numbers(self, table):
        has_marks = self.does("thousands marks", table.to_numpy().max() > 999)
        return table.map("{:,}".format if has_marks else str)

    def population_file(self, people):
        if not self.is_standardised:
            labels = people.index.to_frame()
            is_part = labels[self.columns].isin(np.hstack([*LABELS.values()])).all(axis=1)
            by_area = people[is_part].groupby("area")
            people = by_area.min() if self.columns == ["cause"] else by_area.sum()
        elif "age" in self.columns:
            if self.does("finer age bands"):
                oldest = people[people.index.get_level_values("age") == "65+"]
                finer = {"65-84": oldest - oldest // 5, "85+": oldest // 5}
                parts = [part.rename({"65+": band}, level="age") for band, part in finer.items()]
                people = pd.concat([people.drop("65+", level="age"), *parts])
            if self.does("other age labels"):
                people = people.rename(dict(zip(AGES, self.pick(OTHER_AGES), strict=True)))
        years = np.unique(self.years)
        if self.does("other years"):
            years = self.pick([YEARS, YEARS[10:], YEARS[:12], YEARS[:19], YEARS[10:11]])
        elif not self.does("population by year"):
            mean = people[years].mean(axis=1).round().astype(int).to_frame("population")
            return self.named(self.numbers(mean).reset_index())
        table = self.numbers(people[years])
        if self.does("years across", len(years) > 1):
            prefix = self.pick(["", "Population", "pop_"])
            return self.named(table.rename(columns=lambda year: f"{prefix}{year}").reset_index())
        return self.named(table.rename_axis(columns="year").stack().reset_index(name="population"))

    def named(self, table, may_respell=False):
        names = np.array([*NAMES, self.pick(["Total", "Country"])], object)[table["area"]]
        if may_respell and self.does("respelt names"):
            is_respelt = table["area"].isin(self.random.choice(len(IDS), 2)).to_numpy()
            if "period" in table:
                is_respelt = is_respelt & (table["period"] >= self.pick(self.clock))
            names[is_respelt] = list(map(self.pick(RESPELLINGS), names[is_respelt]))
        return table.assign(area=names)

    def outcome_file(self, cells, people):
        """The table, and the name of its counts."""
        if not self.has_one_file and self.does("wide", len(self.clock) > 1):
            return self.named(cells.dropna(how="all").reset_index(), True), None
        rows = cells.rename_axis(columns="period").stack().to_frame("deaths")
        if self.has_one_file:
            yearly = self.numbers(people[self.years]).reindex(cells.index)
            rows["population"] = yearly.fillna(self.pick(["", "0"])).to_numpy().ravel()
        rows, across = rows.dropna(subset="deaths"), self.columns[:1]
        if self.does("strata as columns", across in (["age"], ["sex"])):
            # A header has to say what it is.
            unclear = rows.index.get_level_values(across[0]).isin([*TOTALS[2:], "Adults"])
            rows = rows[~unclear].unstack(across[0])
            rows.columns = [f"{words}_{label}" for words, label in rows.columns]
        table = self.named(rows.reset_index(), True)
        return table.rename(
            columns={"period": "year" if len(self.clock[0]) == 4 else "date"}
        ), "deaths"

    def publish(self):
        cases, people = self.truth()
        known = cases
        if self.does("unknown ages", "age" in self.columns):
            lost = self.random.binomial(cases, self.pick([0.005, 0.05]))
            known = cases - lost
            unknown = self.with_sums(0 * cases + lost, "age", "Unknown")[len(cases) :]
            cases = pd.concat([known, unknown])
        counted = slice(None)
        shown = cases
        if self.does("year-to-date totals", len(self.clock[0]) > 4 and np.ptp(self.years) > 0):
            shown = cases.T.groupby(self.years).cumsum().T
        elif self.does("running totals", len(self.clock) > 2):
            # What happened before the first total is not part of their rise.
            shown, counted = cases.cumsum(axis=1), slice(1, None)
        counts = cases.iloc[:, counted].sum(axis=1).groupby("area").sum().to_numpy()
        expected = self.expected(known.iloc[:, counted], people, counts.sum())
        mean = people[np.unique(self.years)].mean(axis=1).groupby("area")
        everyone = (mean.min() if self.columns == ["cause"] else mean.sum()).to_numpy()
        shown, people = self.with_totals(shown, people)
        table, variable = self.outcome_file(self.cells(shown), people)
        population = ColumnSettings(column="population")
        if not self.has_one_file:
            population = ColumnSettings(file=file(self.population_file(people), "people.csv"))
        outcome = SeriesSettings(
            file=file(table, "deaths.csv"),
            value_column=variable,
            sum_rows=bool(self.columns) and not self.is_standardised,
            suppressed_below=self.limit,
        )
        data = DataSettings(
            areas=AreaSettings(files=(file(points(), "areas.csv"),)),
            outcome=outcome,
            population=population,
            strata=tuple(self.columns) if self.is_standardised else (),
            counts=True,
        )
        return Case(data, self.habits, counts, expected, everyone, self.hidden)


def published(seed, habits=HABITS):
    return Agency(seed, habits).publish()


def errors(case, study):
    """The shares of the events, the expected counts and the people that are misplaced."""
    counts, total = study.train.counts.reindex(IDS), case.counts.sum()
    low, high, expected = counts[["low", "high", "expected"]].fillna(0).to_numpy().T
    missed = np.where(
        np.isinf(high), case.counts, np.abs(case.counts.clip(low, high) - case.counts)
    )
    # Suppressed events can only be estimated, to within their Poisson noise.
    moved = np.abs(expected - case.expected).sum() - 3 * np.sqrt(case.hidden)
    people = np.abs(counts["population"].fillna(0) - case.people).sum() / case.people.sum()
    return missed.sum() / total, max(moved, 0) / total, people


def verdict(case):
    """One of `VERDICTS`, and what was asked or said. Right is within the 2% that needs no word."""
    data, cache = case.data, Cache()
    while True:
        try:
            study = load_study(data, cache).study
            break
        except ChoiceNeeded as question:
            # Whoever has the table knows that it leaves out its zeros.
            is_known = question.setting == "data.gaps" and case.habits & {
                "blank zeros",
                "absent zeros",
            }
            if data.gaps or not is_known:
                return "question", str(question)
            data = data.changed("gaps", "zero")
        except CurveMapError as refusal:
            return "question", str(refusal)
    shares, warnings = errors(case, study), warnings_among(study.notices)
    is_right = max(shares) <= 0.02
    if warnings:
        return f"{'right' if is_right else 'wrong'}, with a warning", "\n".join(warnings)
    if is_right:
        return "right once answered" if data.gaps else "right", ""
    return "silent", "off by {:.1%} in events, {:.1%} in expected counts, {:.1%} in people".format(
        *shares
    )


def main(count=3000, first=0):
    """Every fifth table is clean, and must be right without a word."""
    tally, failures = Counter(), 0
    for seed in range(first, first + count):
        case = published(seed, HABITS if seed % 5 else FORMS)
        result, words = verdict(case)
        is_clean = case.habits <= FORMS
        tally[is_clean, result] += 1
        if result == "silent" or (is_clean and result != "right"):
            failures += 1
            print(f"seed {seed}, {sorted(case.habits)}: {result}: {words}", flush=True)
    print("| result | clean tables | messy tables |\n| --- | --- | --- |")
    for result in VERDICTS:
        print(f"| {result} | {tally[True, result]:,} | {tally[False, result]:,} |")
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
