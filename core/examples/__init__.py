"""Studies that open with one click. Each is ordinary files and settings, loaded as uploads are."""

from collections.abc import Callable
from dataclasses import dataclass

from ..base.progress import Progress, silent
from ..settings import Settings, new_study
from .covid import as_counts, covid_settings
from .epidemic import epidemic_settings
from .incomes import income_settings

__all__ = ["EXAMPLES", "Example"]


@dataclass(frozen=True)
class Example:
    title: str
    summary: str
    make: Callable[[Progress], Settings]
    as_counts: Callable[[Settings], Settings] | None = None
    """Turns its settings into a second set-up, with the counts form."""

    def settings(self, progress: Progress = silent) -> Settings:
        """The whole study, with its fits asked for so that every page is filled in."""
        made = new_study(self.make(progress)).changed("data.title", self.title)
        return made.changed("view.requested", ("fits",))


EXAMPLES = {
    "us-covid": Example(
        "US COVID-19",
        "The paper's study: county deaths from case curves, fitted on 2021 and tested on 2022. "
        "Downloaded once from JHU CSSE.",
        covid_settings,
        as_counts,
    ),
    "simulated": Example(
        "Simulated epidemic",
        "Two years of made-up weekly cases and deaths on the real US counties, with a few "
        "reporting faults. Works offline.",
        epidemic_settings,
    ),
    "us-income": Example(
        "US state incomes",
        "A small real study of 48 states: does the path of income over 30 years foretell it 20 "
        "years later? Works offline.",
        income_settings,
    ),
}
