"""Made-up counts that were once misread, each with the totals that it must give."""

import pandas as pd
import pytest

from core.analysis import Analysis
from core.base.notices import warnings_among
from tests.command_lines import settings_of
from tests.released import printed

pytestmark = pytest.mark.slow


@pytest.fixture
def command(shared, monkeypatch):
    def of(folder, name="cmd.txt"):
        monkeypatch.chdir(shared / "faults" / folder)
        words = (shared / "faults" / folder / name).read_text().split()
        return [word for word in words if word != "--json"]

    return of


def areas(words):
    result = printed(words)
    assert not result.get("warnings")
    return pd.DataFrame(result["areas"]).set_index("id")


@pytest.mark.parametrize(
    ("folder", "total"), [("year-to-date-totals", 10_497), ("blank-zeros-become-unknown", 194)]
)
def test_the_risks_are_those_of_the_clean_twin(command, folder, total):
    table = areas(command(folder))
    pd.testing.assert_frame_equal(table, areas(command(folder, "clean_cmd.txt")))
    assert table["observed"].count() == 36
    assert table[["observed", "expected"]].sum().tolist() == pytest.approx([total, total])


def test_year_to_date_totals_over_all_years(command):
    assert areas(command("year-to-date-totals")[:-2])["observed"].sum() == 31_475


def test_year_to_date_totals_as_a_measured_outcome(command):
    _, *flags = command("year-to-date-totals")
    words = ["moran", *flags, "--outcome-new-counts", "--summary", "sum"]
    study = Analysis(settings_of(words)).study()
    assert study.train.outcome.sum() == study.train.series.sum(axis=None) == 10_497
    assert not warnings_among(study.notices)


def test_new_counts_that_rise_are_summed(command):
    table = areas(command("rising-counts-read-as-totals"))
    assert table["observed"].sum() == 5_446_162
    assert table["risk"].to_numpy() == pytest.approx(1, abs=0.005)


def test_a_correction_of_one_keeps_the_count(command):
    table = areas(command("minus-one-correction-voids-count"))
    sums = pd.read_csv("deaths.csv", index_col="id").sum(axis=1)
    assert table["observed"].to_dict() == sums.to_dict()


def test_under_five_beside_zeros_is_one_to_four(command):
    words = command("under-five-beside-zeros")
    table = areas(words)
    twin = areas([word.replace("cases.csv", "cases_as_1_to_4.csv") for word in words])
    pd.testing.assert_frame_equal(table, twin)
    assert table["risk"].median() == pytest.approx(1.15, abs=0.01)


def test_missing_weeks_do_not_shrink_predictions(command):
    predictions = printed(command("missing-weeks-shrink-expected"))["models"]["FGP"]["predictions"]
    assert list(predictions.values()) == pytest.approx([520] * 36, rel=0.04)
