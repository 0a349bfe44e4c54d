"""Expected counts: given in a column, or made from populations and the training window's rates."""

from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from ...base.arrays import Floats, Integers
from ...base.errors import ChoiceNeeded
from ...base.notices import Notice, warning
from ...base.text import count_noun, format_number, join_words
from ...settings.data import Window
from ..columns import Column
from ..guesses import MATERIAL_SHARE
from ..reshaping.series import Series
from ..transforming.windows import select
from .censoring import likeliest_rate
from .labels import means_unknown
from .strata import Stratum, common_strata
from .totals import Totals

EVERYONE: Stratum = ()
_MAX_UNPLACED = 0.25
"""Cases of unknown age or sex are few. More than this share means that the labels differ."""


@dataclass(frozen=True, eq=False)
class Rates:
    """What turns a population, or a column of expected counts, into a window's expected counts."""

    by_stratum: dict[Stratum, float]
    """Events per person over the training window. Empty where expected counts are given."""
    is_per_time: bool = False
    """Given expected counts are for each time point, and are added up over a window."""
    parts: list[tuple[Totals, Floats]] = field(default_factory=list)
    """Each stratum's counts in the training window, and its share of each expected count."""

    def expected(self, column: Column, window: Window | None, stretch: float) -> Floats:
        """For every area. `stretch` is the window's length over the training window's."""
        if not self.by_stratum:
            series = column.over_time
            if self.is_per_time and series is not None and series.times is not None:
                return _summed(column, series, window)
            return over_window(column, column.over_time, window) * stretch
        if EVERYONE in self.by_stratum:
            return self.by_stratum[EVERYONE] * stretch * people_in(column, window)
        keys, _ = common_strata(self.by_stratum, _strata_of(column))
        rates = {keys[label]: rate for label, rate in self.by_stratum.items()}
        people = _people_by_stratum(column, window, keys)
        if len(rates) < len(self.by_stratum) or not people or people.keys() - rates.keys():
            raise ChoiceNeeded(
                f"The population {column.name} is not given by the study's strata. "
                "Load a table of populations by those strata.",
                "new_data.extra",
            )
        return stretch * np.sum([rates[key] * part for key, part in people.items()], axis=0)


def over_window(column: Column, series: Series | None, window: Window | None) -> Floats:
    """Every area's mean over the window, of a column or of one of its strata."""
    if series is None:
        return column.values.to_numpy(float)
    means = pd.DataFrame(series.values[:, column.span(window)], series.areas).mean(axis=1)
    return means.reindex(range(len(column.values))).to_numpy()


def people_in(column: Column, window: Window | None) -> Floats:
    """Where the window has no figure for an area, the training window's is used."""
    people = over_window(column, column.over_time, window)
    return np.where(people > 0, people, column.values.to_numpy(float))


def _summed(column: Column, series: Series, window: Window | None) -> Floats:
    assert series.times is not None
    span = select(series.times, window or column.whole, series.source, "data.expected")[0]
    return over_window(column, series, window) * (span.stop - span.start)


def _strata_of(column: Column) -> dict[Stratum, Series]:
    return column.over_time.strata if column.over_time else {}


def _people_by_stratum(
    column: Column, window: Window | None, keys: dict[Stratum, Stratum]
) -> dict[Stratum, Floats]:
    """A stratum with no row in an area has no people there."""
    pooled: dict[Stratum, Series] = {}
    for label, part in _strata_of(column).items():
        if (before := pooled.get(keys[label])) is not None:
            both = before.values + part.values
            part = replace(part, values=np.fmax(both, np.fmax(before.values, part.values)))
        pooled[keys[label]] = part
    return {key: np.nan_to_num(over_window(column, part, window)) for key, part in pooled.items()}


def given_rates(
    column: Column, window: Window | None, counts: Totals, kept: Integers
) -> tuple[Rates, list[str]]:
    """`counts` are those of the kept areas."""
    series, name = column.over_time, column.name

    def ratio(rates: Rates) -> float:
        return likeliest_rate(counts, rates.expected(column, window, 1)[kept])

    options = [Rates({})]
    if series is not None and series.times is not None:
        # One figure on all of an area's rows may be for each time, or for all times together.
        options = [Rates({}, True), *([] if series.changes_over_time else options)]
    rates = min(options, key=lambda option: abs(np.log(ratio(option))))
    summed = ", added up over the window" if rates.is_per_time else ""
    notices = [f"Expected counts are taken from {column.settled.column or 'each year'}{summed}."]
    if not 2 / 3 < ratio(rates) < 3 / 2:
        notices.append(
            warning(
                f"The counts add up to {format_number(ratio(rates), 3)} times the expected "
                f"counts, and so will the risks. Check that {name} is for the same events and "
                "the same window."
            )
        )
    return rates, notices


def overall_rates(
    population: Column, window: Window | None, counts: Totals, kept: Integers
) -> tuple[Rates, list[str]]:
    rate = likeliest_rate(counts, people_in(population, window)[kept])
    notice = (
        "Expected counts are each area's population times the study's overall rate, "
        f"{format_number(100_000 * rate)} per 100,000 over the training window."
    )
    return Rates({EVERYONE: rate}), [notice]


def standardised_rates(
    population: Column,
    window: Window | None,
    counts: dict[Stratum, Totals],
    kept: Integers,
    columns: tuple[str, ...],
) -> tuple[Rates, list[str]]:
    """Indirect standardisation: each stratum's rate in the whole study."""
    counts = {label: part for label, part in counts.items() if part.high.any()}
    keys, pooled = common_strata(counts, _strata_of(population))
    people = {key: part[kept] for key, part in _people_by_stratum(population, window, keys).items()}
    rates, strays, cases_by_key = dict.fromkeys(people, 0.0), {}, {}
    everyone = np.sum(list(people.values()), axis=0)
    for key in dict.fromkeys(map(keys.__getitem__, counts)):
        labels = [label for label in counts if keys[label] == key]
        cases = cases_by_key[key] = replace(
            counts[labels[0]],
            low=np.sum([counts[label].low for label in labels], axis=0),
            high=np.sum([counts[label].high for label in labels], axis=0),
        )
        if key not in people or not people[key].any():
            strays[labels[0]] = likeliest_rate(cases, everyone) * everyone.sum()
        elif np.isnan(cases.middle).all():
            raise ChoiceNeeded(
                f"No area has a known count for the stratum {', '.join(labels[0])}. If counts were "
                "suppressed, state the limit; otherwise use coarser strata.",
                "data.outcome.suppressed_below",
            )
        else:
            rates[key] = likeliest_rate(cases, people[key])
    notices = [
        f"Expected counts come from indirect standardisation by {join_words(columns)}: the "
        f"study's own rates in {count_noun(len(rates), 'stratum', 'strata')} over the training "
        "window, applied to each area's population.",
        *_doubtful_strata(population, window, people, kept),
    ]
    if pooled:
        notice = (
            f"Age bands that differ between the rows or tables are pooled to {join_words(pooled)}."
        )
        notices.append(warning(f"{notice} That ignores age.") if "0+" in pooled else notice)
    hidden = [" ".join(label) for label in counts if rates.get(keys[label]) == 0]
    if hidden and any(np.any(part.low < part.high) for part in counts.values()):
        notices.append(
            warning(
                f"No count above zero is shown for {join_words(hidden, 6)}, so the expected counts "
                "leave these strata out, and the risks rest on the others. Coarser strata would "
                "be suppressed less."
            )
        )
    placed = np.sum([rates[key] * people[key] for key in rates], axis=0)
    share = sum(strays.values()) / (sum(strays.values()) + placed.sum() or 1)
    if share:
        unplaced = [label for label, cases in strays.items() if cases]
        notices.append(_unplaced(unplaced, share, population, not all(rates.values())))
    shares = {key: (1 - share) * rates[key] * people[key] / placed.clip(1e-300) for key in rates}
    for label, cases_in_all in strays.items():
        shares[keys[label]] = np.full(len(kept), share * cases_in_all / (sum(strays.values()) or 1))
    parts = [(cases, shares[key]) for key, cases in cases_by_key.items()]
    return Rates({key: rate / (1 - share) for key, rate in rates.items()}, parts=parts), notices


def _unplaced(strays: list[Stratum], share: float, population: Column, has_spare: bool) -> str:
    """`has_spare`: the population has a stratum without cases, perhaps under another label."""
    named = join_words(" ".join(label).strip() or "a blank" for label in strays)
    theirs = f"The population has {join_words(map(' '.join, _strata_of(population)), 8)}."
    if share > _MAX_UNPLACED:
        raise ChoiceNeeded(
            f"The cases have strata with no population: {named}. {theirs} Give both the same "
            "groups and labels, or standardise by other columns.",
            "data.strata",
        )
    notice = (
        f"{share:.1%} of the cases are in strata with no population ({named}). They stay in "
        "their areas' counts, and every stratum's rate is raised in proportion."
    )
    is_unknown = all(any(map(means_unknown, label)) for label in strays)
    if is_unknown or (share <= MATERIAL_SHARE and not has_spare):
        return notice
    return warning(
        f"{notice} That suits only cases of unknown age or sex. {theirs} If they are among these, "
        "give both tables the same labels."
    )


def _doubtful_strata(
    population: Column, window: Window | None, people: dict[Stratum, Floats], kept: Integers
) -> list[Notice]:
    series, doubts = population.over_time, []
    if series is None:
        return []
    rows = np.searchsorted(series.areas, kept)
    parts = [part.absent[rows].all(axis=1) for part in series.strata.values()]
    # Rows that are missing at only some times still lower the area's population.
    parts.append(people_in(population, window)[kept] < (1 - MATERIAL_SHARE) * sum(people.values()))
    if lacking := int(np.any(parts, axis=0).sum()):
        doubts.append(
            warning(
                f"In {series.source}, {count_noun(lacking, 'area lacks', 'areas lack')} a row for "
                "some stratum, which then counts as having no people. If rows without cases were "
                "left out, load the populations as a table of their own."
            )
        )
    if len(people) > 1 and not np.ptp(list(people.values()), axis=0).any():
        doubts.append(
            warning(
                f"In {series.source}, all strata of an area have the same population, so "
                "standardising changes nothing. It needs each stratum's own population."
            )
        )
    return doubts
