import numpy as np
import pandas as pd
import pytest

from core.base.errors import ChoiceNeeded
from core.reading.values.numbers import parse_numbers

NAN = np.nan


@pytest.mark.parametrize(
    ("cells", "usual", "expected"),
    [
        ("1.5|-2|3e2| 4 |−5|６", "point", [1.5, -2, 300, 4, -5, 6]),
        ("1.234|5.678", "point", [1.234, 5.678]),
        ("1.234|0.678", "comma", [1.234, 0.678]),
        ("1,5|1.234|2", None, [1.5, 1234, 2]),
        ("1,234.5|1,234", None, [1234.5, 1234]),
        ("1.234.567|1.234", "point", [1234567, 1234]),
        ("1,234|12|7|850", "point", [1234, 12, 7, 850]),
        ("1.234|12|7|850", "comma", [1234, 12, 7, 850]),
        ("12,34,567|5", "point", [1234567, 5]),
        ("1 234,5|1’000|12 %", None, [1234.5, 1000, 12]),
        ("5|inf|NaN|#DIV/0!||about 5|1 2|7²", "point", [5, *[NAN] * 7]),
    ],
)
def test_numbers(cells, usual, expected):
    found = parse_numbers(pd.Series(cells.split("|")), usual=usual)
    np.testing.assert_array_equal(found.values, expected)


@pytest.mark.parametrize(
    ("cells", "usual"),
    [
        ("1.234|5.678", "comma"),
        ("1,234|5,678", "point"),
        ("1,234|12|7|850", "comma"),
        ("1.234|2.500|3.100|12|7|850", "point"),
        ("1.5|2,5", "point"),
    ],
)
def test_an_ambiguous_mark_is_a_question_that_a_choice_settles(cells, usual):
    column = pd.Series(cells.split("|"))
    with pytest.raises(ChoiceNeeded) as caught:
        parse_numbers(column, usual=usual)
    assert caught.value.setting == "decimal"
    assert parse_numbers(column, "point").values[0] != parse_numbers(column, "comma").values[0]


def test_withheld_is_told_from_not_recorded():
    found = parse_numbers(pd.Series(["1", "<5", "Suppressed", "<5", "NA", ""]))
    assert list(found.withheld) == [False, True, True, True, False, False]
    assert found.texts == {"<5": 2, "Suppressed": 1, "NA": 1}
