"""The paper's study, on JHU CSSE's US time series."""

import csv
import os

from ..base.progress import Progress
from ..settings import Settings, Source
from ..settings.areas import AreaSettings
from ..settings.data import DataSettings, SeriesSettings, Window
from ..settings.delays import DelaySettings
from .download import fetch

BASE_ADDRESS = "https://raw.githubusercontent.com/CSSEGISandData/COVID-19/master"
FOLDER = "csse_covid_19_data/csse_covid_19_time_series"
FILES = {
    "cases": "time_series_covid19_confirmed_US.csv",
    "deaths": "time_series_covid19_deaths_US.csv",
}
CREDIT = (
    "COVID-19 Data Repository by the Center for Systems Science and Engineering (CSSE) at Johns "
    "Hopkins University, CC BY 4.0 (Dong, Du and Gardner 2020). Boundaries: US Census Bureau."
)


def covid_settings(progress: Progress) -> Settings:
    cases, deaths = (_series(number, what, progress) for number, what in enumerate(FILES))
    return Settings(
        data=DataSettings(
            areas=AreaSettings(built_in="us-contiguous"),
            curves=(cases,),
            outcome=deaths,
            train=Window(start="2021-01-01", end="2021-12-31"),
            test=Window(start="2022-01-01", end="2022-12-31"),
            credit=CREDIT,
        ),
        delays=DelaySettings(every="week", log_rates=True),
    )


def _series(number: int, what: str, progress: Progress) -> SeriesSettings:
    def report(share: float, received: str) -> None:
        progress((number + share) / len(FILES), f"Downloading {what} from JHU CSSE: {received}")

    base = (os.environ.get("CURVEMAP_JHU_URL") or BASE_ADDRESS).rstrip("/")
    content = fetch(f"{base}/{FOLDER}/{FILES[what]}", _is_whole, report)
    return SeriesSettings(
        file=Source(name=FILES[what], content=content),
        name=f"Cumulative {what}",
        id_columns=("FIPS",),
        area_columns=("fips",),
    )


def _is_whole(content: bytes) -> bool:
    """Whether this is the complete CSV file.

    A network's log-in page lacks the FIPS header, and a truncated file lacks a full last row.
    """
    first, last = content.partition(b"\n")[0], content.rstrip().rpartition(b"\n")[2]
    if b",FIPS," not in first or first.strip() == last or not content.endswith(b"\n"):
        return False
    header, row = csv.reader(line.decode(errors="replace").strip() for line in (first, last))
    return len(header) == len(row)


def as_counts(settings: Settings) -> Settings:
    """The same files as epidemiologists would model them: deaths, given weekly case rates."""
    rates = {"name": "Cases", "new_counts": True, "every": "week", "per_100k": True}
    return (
        settings.changed("data.curves.0", settings.data.curves[0].model_copy(update=rates))
        .changed("data.outcome.name", "Deaths")
        .changed("data.population", {"column": "Population"})
        .changed("weights.kind", "queen")
        .changed("model.form", "counts")
    )
