from pathlib import Path

import numpy as np
import pytest

from core.reading.tables.table import read_table
from core.reading.values.numbers import parse_numbers
from core.settings import Source

FOLDER = Path(__file__).parents[2] / "data" / "formats"


@pytest.mark.parametrize("name", ["table.sas7bdat.gz", "table.xls", "table.ods"])
def test_ids_names_dates_and_numbers_survive(name):
    frame = read_table(Source.from_path(FOLDER / name)).frame
    assert list(frame["code"]) == ["01001", "2A", "NA"]
    assert list(frame["name"]) == ["Düren", "Isère", "Elm"]
    assert list(frame["date"].str[:10]) == ["2021-01-31", "2021-02-01", "2021-02-02"]
    np.testing.assert_array_equal(parse_numbers(frame["rate"]).values, [1.234, 0, np.nan])
