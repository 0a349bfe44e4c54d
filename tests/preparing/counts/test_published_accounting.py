"""The accounting of files as agencies publish them. Expected sums are taken with pandas."""

import shlex

import pandas as pd
import pytest

from core.base.cache import Cache
from core.preparing.load import load_study
from tests.command_lines import settings_of

pytestmark = pytest.mark.slow

FRANCE = "--areas france_departements/departements-version-simplifiee.geojson --outcome "
FRANCE += "france_departements/donnees-hospitalieres"
WONDER = "--areas us-counties --outcome-value Deaths --outcome"
WONDERS_TOTAL = 143_104
"""On a closing row, which is passed over in reading as the notes under it are."""
CAUSES = "cdc_wonder/Underlying Cause of Death, 1999-2020.txt"
COVID = "--areas ../us-covid/county_points.csv --train 2021-01-01:2021-12-31 --outcome ../us-covid"
JHU = (
    "jhu_wide/2021-01-13_time_series_covid19_deaths_US.csv",
    "jhu_wide/2020-07-16_time_series_covid19_confirmed_US.csv",
)


def rises(path):
    table = pd.read_csv(path).filter(regex=r"^\d")
    return (table.ffill(axis=1).iloc[:, -1] - table.bfill(axis=1).iloc[:, 0]).sum()


def column(path, name, **options):
    return pd.to_numeric(pd.read_csv(path, **options)[name], errors="coerce").sum()


def french_rises():
    table = pd.read_csv(f"{FRANCE.split()[-1]}-covid19-2020-04-23-19h00.csv", sep=";")
    deaths = table.groupby(["dep", "sexe"])["dc"]
    return (deaths.last() - deaths.first()).sum()


def german_cases():
    sheet = pd.read_excel(
        "germany_rki_xlsx/Fallzahlen_Kum_Tab.xlsx",
        "LK_7-Tage-Fallzahlen",
        header=None,
        engine="calamine",
    )
    return (
        sheet[pd.to_numeric(sheet[2], errors="coerce") > 0].iloc[:, 3:].astype(float).sum(axis=None)
    )


FILES = {
    "covid deaths": (f"risk {COVID}/deaths.csv.gz", lambda: rises("../us-covid/deaths.csv.gz")),
    "covid cases": (
        f"moran {COVID}/cases.csv.gz --outcome-new-counts --summary sum",
        lambda: rises("../us-covid/cases.csv.gz"),
    ),
    "jhu deaths": (f"risk --areas us-contiguous --outcome {JHU[0]}", lambda: rises(JHU[0])),
    "jhu cases": (
        f"moran --areas us-counties --outcome {JHU[1]} --outcome-new-counts --where state=Texas",
        lambda: rises(JHU[1]),
    ),
    "usafacts": (
        "risk --areas us-counties --outcome usafacts/covid_deaths_usafacts.csv "
        "--population usafacts/covid_county_population_usafacts.csv",
        lambda: rises("usafacts/covid_deaths_usafacts.csv"),
    ),
    "wonder": (
        f"risk {WONDER} cdc_wonder/2006-2012.txt --suppressed-below 10",
        lambda: column("cdc_wonder/2006-2012.txt", "Deaths", sep="\t") - WONDERS_TOTAL,
    ),
    "wonder by cause": (
        f"risk {WONDER} '{CAUSES}' --where 'ICD-10 113 Cause List Code=GR113-082' "
        "--gaps interpolate",
        lambda: column(CAUSES, "Deaths", sep="\t"),
    ),
    "germany": (
        "moran --areas germany_rki_xlsx/landkreise_simplify200.geojson --sheet "
        "LK_7-Tage-Fallzahlen --outcome germany_rki_xlsx/Fallzahlen_Kum_Tab.xlsx",
        german_cases,
    ),
    "france by sex": (
        f"moran {FRANCE}-covid19-2020-04-23-19h00.csv --outcome-value dc --where sexe=0 "
        "--outcome-new-counts",
        french_rises,
    ),
    "france new": (
        f"moran {FRANCE}-nouveaux-covid19-2020-04-23-19h00.csv --outcome-value incid_dc",
        lambda: column(
            f"{FRANCE.split()[-1]}-nouveaux-covid19-2020-04-23-19h00.csv", "incid_dc", sep=";"
        ),
    ),
    "dengue": (
        "risk --areas ../brazil-dengue/shape_brazil.zip --outcome-value dengue_cases --train "
        "2010:2019 --outcome ../brazil-dengue/dengue_brazil.csv.gz",
        lambda: column("../brazil-dengue/dengue_brazil.csv.gz", "dengue_cases", encoding="latin-1"),
    ),
}


@pytest.mark.parametrize("name", FILES)
def test_it_adds_up_from_the_files_own_total(shared, monkeypatch, name):
    monkeypatch.chdir(shared / "data" / "as-published")
    command, total = FILES[name]
    data = settings_of(shlex.split(command)).data.changed("counts", command.startswith("risk"))
    study = load_study(data, Cache()).study
    assert study.accounting.in_file == total()
    assert study.accounting.unexplained == 0
    if name == "covid deaths":
        frozen = study.train.counts["frozen"].groupby(study.ids.str[:2]).sum()
        assert (frozen["31"], frozen["12"], frozen.sum()) == (93, 67, 167)  # Nebraska and Florida
    if data.counts:
        assert study.accounting.used == study.train.counts["low"].sum()
        assert study.people_accounting.unexplained == 0
        assert study.people_accounting.used == pytest.approx(study.train.counts["population"].sum())
