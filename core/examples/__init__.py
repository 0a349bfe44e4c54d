"""Studies that open with one click. Each is ordinary files and settings, loaded as uploads are."""

from collections.abc import Callable
from dataclasses import dataclass

from ..base.progress import Progress, silent
from ..settings import Settings, new_study
from . import covid, epidemic, life_expectancy, sids

__all__ = ["EXAMPLES", "Example", "example_of", "true_delays"]
_SERIES = {"file", "new_counts", "rolling", "every"}


@dataclass(frozen=True)
class Example:
    title: str
    question: str
    summary: str
    make: Callable[[Progress], Settings]
    credit: str
    landmark: str
    """The id of an area whose neighbours are named, to show what W means."""
    as_counts: Callable[[Settings], Settings] | None = None
    """Turns its settings into a second set-up, with the counts form."""

    def settings(self, progress: Progress = silent) -> Settings:
        """The whole study, with its main result asked for so that every page is filled in."""
        made = new_study(self.make(progress)).changed("data.title", self.title)
        return made.changed("view.requested", ("fits" if made.data.curves else "risk",))


EXAMPLES = {
    "life-expectancy": Example(
        "Life expectancy",
        "Does a country's life expectancy go with its income now, or decades ago?",
        "Real data on 142 countries, 1952 to 2007.",
        life_expectancy.life_expectancy_settings,
        life_expectancy.CREDIT,
        "KEN",
    ),
    "nc-sids": Example(
        "North Carolina SIDS",
        "In which counties was sudden infant death (SIDS) more common than expected?",
        "Real counts, for a risk map. It has no curves.",
        sids.sids_settings,
        sids.CREDIT,
        "37183",
    ),
    "simulated": Example(
        "Simulated epidemic",
        "Which weeks' cases drive a year's deaths, when some counties report badly?",
        "Made-up data on the real US counties.",
        epidemic.epidemic_settings,
        epidemic.CREDIT,
        "17031",
    ),
    "us-covid": Example(
        "US COVID-19",
        "How well do a county's case curve and its neighbours predict its deaths?",
        "The paper's study. Downloaded once from Johns Hopkins University.",
        covid.covid_settings,
        covid.CREDIT,
        "17031",
        covid.as_counts,
    ),
}


def example_of(settings: Settings) -> Example | None:
    """The example that a study began as. Its credit outlasts a new title, and saving."""
    return next((one for one in EXAMPLES.values() if one.credit == settings.data.credit), None)


def true_delays(settings: Settings) -> tuple[float, ...]:
    """The true effect at each delay from 0, while the simulated epidemic is set up to show it."""
    data, delays = settings.data, settings.delays
    if data.credit != epidemic.CREDIT:
        return ()
    made = EXAMPLES["simulated"].settings()
    series = [
        [one.model_dump(include=_SERIES) for one in (*study.curves, study.outcome) if one]
        for study in (data, made.data)
    ]
    free = ("max_delay", "control", "reference")
    is_same = series[0] == series[1] and delays.without(*free) == made.delays.without(*free)
    return epidemic.TRUE_DELAYS if is_same else ()
