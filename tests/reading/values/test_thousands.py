"""People and events are whole, so a mark before three digits is between thousands."""

import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded
from core.settings.data import ColumnSettings
from tests.table_files import IDS, file, load, said

PEOPLE = 10_175 + 1_000 * np.arange(14)
WRITTEN = [f"{number:,}" for number in PEOPLE]


def table(column, texts=WRITTEN, separator=","):
    return pd.DataFrame({"id": IDS, column: texts}).to_csv(index=False, sep=separator)


@pytest.mark.parametrize(("mark", "separator"), [(",", ","), (",", ";"), (".", ";"), (".", "\t")])
def test_a_population(mark, separator):
    written = [text.replace(",", mark) for text in WRITTEN]
    loaded = load(population=ColumnSettings(file=file(table("population", written, separator))))
    assert loaded.study.population.tolist() == PEOPLE.tolist()
    assert f"10{mark}175 is read as 10175" in said(loaded)


def test_events():
    assert load(None, table("deaths")).study.train.outcome.tolist() == PEOPLE.tolist()


@pytest.mark.parametrize("column", ["rain", "deaths per 100,000", "mean cases"])
def test_what_need_not_be_whole_is_still_asked_about(column):
    with pytest.raises(ChoiceNeeded, match="10,175 could be 10175"):
        load(None, table(column))


@pytest.mark.parametrize(
    ("column", "texts"),
    [("Population (thousands)", WRITTEN), ("population", ["12.500", *WRITTEN[1:]])],
)
def test_a_population_in_thousands_or_with_both_marks_is_asked_about(column, texts):
    with pytest.raises(ChoiceNeeded, match="could be"):
        load(population=ColumnSettings(file=file(table(column, texts))))


@pytest.mark.parametrize("years", [["2021"], ["2020", "2021"]])
def test_a_population_under_any_name(years):
    rows = pd.concat(pd.DataFrame({"id": IDS, "year": year, "n": WRITTEN}) for year in years)
    loaded = load(population=ColumnSettings(file=file(rows), column="n"))
    assert loaded.study.population.tolist() == PEOPLE.tolist()
