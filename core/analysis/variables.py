"""The numbers that are mapped and tested: the outcome, or one number from each curve."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.cache import Cache, cached_per_object
from ..base.errors import CurveMapError
from ..base.text import count_noun
from ..preparing.transforming.suggestions import follows_population, looks_like_counts
from ..settings.data import DataSettings
from ..settings.explore import Measure, MoranSettings
from ..statistics.rates import crude_rates, smoothed_rates
from ..study import Curves, Period, Study
from .curve_summaries import Components, keeps_rising, peak_times, principal_components

NO_POPULATION = "No area has a population above zero. Check the population column."
MEASURE_WORDS: dict[Measure, str] = {
    "values": "",
    "rate": " per 100,000",
    "smoothed-rate": " per 100,000, smoothed",
}


@dataclass(frozen=True, eq=False)
class MappedVariable:
    """The values of a study that `choices` select. Pass those through `possible_choices` first."""

    study: Study
    choices: MoranSettings

    def changed(self, **choices: object) -> "MappedVariable":
        return MappedVariable(self.study, self.choices.model_copy(update=choices))

    @property
    def period(self) -> Period:
        return self.study.periods[self.choices.window == "test"]

    @property
    def curves(self) -> Curves:
        return self.period.curves[self.choices.curve]

    @property
    def at_one_time(self) -> bool:
        """Whether it is the curves' value at a chosen time, whose map is an animation."""
        return self.choices.variable == "curve-value"

    @property
    def position(self) -> int:
        """Which of the curves' times is chosen: the nearest to `time` in either window."""
        if self.choices.time is not None:
            windows = [period.curves[self.choices.curve].times for period in self.study.periods]
            for times in (self.curves.times, *windows):
                if (position := time_position(times, self.choices.time)) is not None:
                    return position
        return len(self.curves.t) - 1

    @property
    def title(self) -> str:
        kind, measure = self.choices.variable, MEASURE_WORDS[self.choices.measure]
        if kind == "outcome":
            return str(self.period.outcome.name or "Outcome") + measure
        name = self.curves.name
        if kind == "peak-time":
            unit = "Day" if isinstance(self.curves.times, pd.DatetimeIndex) else "Time"
            return f"{unit} of the {'fastest rise' if self.is_of_rise else 'peak'} in {name}"
        starts = {"curve-mean": "Mean of ", "score": f"Component {self.choices.component} of "}
        return starts.get(kind, "") + name + measure

    @property
    def is_of_rise(self) -> bool:
        """Whether a peak time is that of the fastest rise, because the curves keep rising."""
        return keeps_rising(self.study.train.curves[self.choices.curve])

    @property
    def is_amount(self) -> bool:
        """Whether it is in the data's own units, as a peak time or a score is not."""
        return self.choices.variable not in ("peak-time", "score")

    @property
    def when(self) -> str:
        if self.at_one_time:
            return time_labels(self.curves.times)[self.position]
        return (
            self.period.outcome_label if self.choices.variable == "outcome" else self.period.label
        )

    def counts(self) -> Floats:
        """An amount's numbers before any division by population."""
        if self.choices.variable == "outcome":
            return self.period.outcome.to_numpy(float)
        if self.choices.variable == "curve-mean":
            return self.curves.values.mean(axis=1)
        return self.curves.values[:, self.position]

    def values(self) -> pd.Series:
        """Indexed by id. NaN stands for a rate with no population, or a flat curve's peak."""
        if self.choices.variable == "peak-time":
            peaks = peak_times(self.curves, self.is_of_rise)
        elif self.choices.variable == "score":
            curves = self.measured_curves()
            scores = self.components().scores(curves.values)[:, self.choices.component - 1]
            return pd.Series(scores, curves.ids, name=self.title).reindex(self.study.ids)
        else:
            peaks = self.in_chosen_measure(self.counts()[:, None])[:, 0]
        return pd.Series(peaks, self.study.ids, name=self.title)

    def measured_curves(self) -> Curves:
        """The curves, as rates if rates are chosen, for the areas that have them."""
        choices, curves = self.choices, self.curves
        if choices.measure == "values":
            return curves

        def compute() -> Curves:
            rates = self.in_chosen_measure(curves.values)
            known = np.isfinite(rates[:, 0])
            if not known.any():
                raise CurveMapError(NO_POPULATION)
            name = curves.name + MEASURE_WORDS[choices.measure]
            return replace(curves, name=name, ids=curves.ids[known], values=rates[known])

        key = (choices.window, choices.curve, choices.measure)
        return _cache_of(self.study).get("rate curves", key, compute)

    def components(self) -> Components:
        """Those of the training window, so that a score means the same in both."""
        components = principal_components(self.changed(window="train").measured_curves())
        if self.choices.component > len(components.shares):
            raise CurveMapError(
                f"These curves have only {count_noun(len(components.shares), 'component')}. "
                "Choose an earlier one."
            )
        return components

    def in_chosen_measure(self, counts: Floats) -> Floats:
        """Counts of shape (areas, times) as they are, as rates or as smoothed rates."""
        if self.choices.measure == "values" or self.study.population is None:
            return counts
        rates = crude_rates if self.choices.measure == "rate" else smoothed_rates
        return rates(counts, self.study.population.to_numpy(float))


@cached_per_object
def _cache_of(study: Study) -> Cache:
    return Cache()


def is_count(study: Study, data: DataSettings, choices: MoranSettings) -> bool:
    """Whether the variable is still as its file has it, rather than a rate or a logarithm."""
    if choices.variable == "peak-time":
        return False
    if study.kind.is_count and choices.variable == "outcome":
        return True
    series = (data.outcome,) if choices.variable == "outcome" else data.curves[choices.curve :]
    return not any(one and (one.per_100k or one.log or one.mean_rows) for one in series[:1])


def possible_choices(study: Study, data: DataSettings, choices: MoranSettings) -> MoranSettings:
    """The choices, with a default for each that this study cannot meet, as after new data."""
    if choices.curve >= len(study.train.curves):
        choices = choices.changed("curve", 0)
    if not study.train.curves:
        choices = choices.changed("variable", "outcome")
    if study.test is None:
        choices = choices.changed("window", "train")
    if study.population is None or not is_count(study, data, choices):
        choices = choices.changed("measure", "values")
    if choices.measure == "automatic":
        choices = choices.changed("measure", "rate" if _needs_rates(study, choices) else "values")
    return choices


def _needs_rates(study: Study, choices: MoranSettings) -> bool:
    if choices.variable == "outcome":
        return looks_like_counts(study)
    values = study.train.curves[choices.curve].values
    return bool((values == np.rint(values)).all()) and follows_population(values.mean(1), study)


def time_labels(times: pd.Index) -> tuple[str, ...]:
    if not isinstance(times, pd.DatetimeIndex):
        return tuple(f"{time:.12g}" for time in times)
    whole_days = (times == times.normalize()).all()
    return tuple(times.strftime("%Y-%m-%d" if whole_days else "%Y-%m-%d %H:%M:%S"))


def time_position(times: pd.Index, time: str) -> int | None:
    """The position of the nearest time; None if `time` is outside them or of another kind."""
    dated = isinstance(times, pd.DatetimeIndex)
    labels = time_labels(times)
    if time in labels:
        return labels.index(time)
    try:
        wanted = pd.to_datetime(time, format="ISO8601") if dated else float(time)
        inside = times[0] <= wanted <= times[-1]
    except (ValueError, TypeError):
        return None
    return int(np.abs((times - wanted).to_numpy()).argmin()) if inside else None


def require_possible(study: Study, data: DataSettings, choices: MoranSettings) -> None:
    """Raise if the study cannot meet a choice. For commands, where any choice can be typed."""
    met = possible_choices(study, data, choices)
    problems = {
        "variable": "No curves are loaded, so only the outcome can be tested. Load curves.",
        "curve": "There are not that many curves. Choose one that is loaded.",
        "window": "There is no test window. Give one, or use the training window.",
        "measure": "Rates need a population, and a count: not a rate, a logarithm or a peak time. "
        "Give a population, or use the values as they are.",
    }
    for field, problem in problems.items():
        if choices.at(field) not in (met.at(field), "automatic"):
            raise CurveMapError(problem)
    if choices.variable == "curve-value" and choices.time is not None:
        times = MappedVariable(study, choices).curves.times
        if time_position(times, choices.time) is None:
            first, last = *time_labels(times[:1]), *time_labels(times[-1:])
            raise CurveMapError(
                f"{choices.time} is not a time of the window, which runs from {first} to {last}. "
                "Give a time between them, written the same way."
            )
