"""Made-up files whose areas were once matched wrongly, or that got advice that misled."""

import runpy

import pandas as pd
import pytest

from core.analysis import Analysis
from core.base.cache import Cache
from core.base.notices import warnings_among
from tests.command_lines import settings_of
from tests.pages.test_data_page import DataPage
from tests.released import printed


@pytest.fixture
def command(shared, monkeypatch):
    def of(folder, file="cmd.txt"):
        monkeypatch.chdir(shared / "faults" / folder)
        return (shared / "faults" / folder / file).read_text().split()

    return of


def counts(result):
    return {area["id"]: area["observed"] for area in result["areas"]}


@pytest.mark.parametrize(
    ("folder", "total"), [("names-respelt-midway", 16_613), ("lookup-on-two-columns", 13_574)]
)
def test_every_area_gets_the_count_of_the_clean_file(command, folder, total):
    observed = counts(printed(command(folder)))
    assert (len(observed), sum(observed.values())) == (36, total)
    assert observed == counts(printed(command(folder, "clean_cmd.txt")))


def test_the_chosen_id_column_is_tried_against_every_column(command):
    result = printed(command("province-column-not-tried"))
    assert result["n_areas"] == 10
    assert result["global"]["I"] == pytest.approx(0.466, abs=0.001)


def test_a_few_provinces_are_enough_once_the_id_column_is_chosen(command, tmp_path):
    words = command("province-column-not-tried")
    with open("cases.csv") as file:
        (tmp_path / "some.csv").write_text("".join(file.readlines()[: 1 + 6 * 26]))
    words[words.index("cases.csv")] = str(tmp_path / "some.csv")
    assert len(Analysis(settings_of(words), Cache()).study().ids) == 6


def test_unmatched_names_are_to_be_matched_and_not_given_zeros(command):
    settings = settings_of(command("add-zeros-advice-for-unmatched-names"))
    settings = settings.changed("model.form", "counts")
    notices = Analysis(settings, Cache()).study().notices
    assert not any(" 0" in notice for notice in notices if "no row" in notice)
    (advice,) = [one for one in warnings_among(notices) if "Altone Town may be Alton" in one]
    matches = advice.remedy.changes["data.matches"]
    study = Analysis(settings.changed("data.matches", matches), Cache()).study()
    assert (len(study.ids), study.train.outcome.sum()) == (36, 110)
    assert all(study.areas.named[match.area] + "e Town" == match.label for match in matches)


def test_ids_in_the_metadata_of_a_parquet_file(command):
    words = command("parquet-range-index-ids")
    values = {int(area["id"]): area["value"] for area in printed(words)["local"]}
    assert values == pytest.approx(pd.read_parquet("outcome.parquet").iloc[:, 0].to_dict())


def test_filtered_frames_give_each_county_its_count(shared, capsys):
    runpy.run_path(shared / "faults" / "filtered-frames-matched-by-row-number" / "repro.py")
    assert capsys.readouterr().out.count("their own count: 99 of 99") == 2


def test_a_graph_of_row_numbers_gives_the_rho_of_queen(shared, capsys):
    runpy.run_path(shared / "faults" / "graph-row-numbers-taken-as-ids" / "repro.py")
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["0.662"] * 2


def test_areas_that_share_weather_cells(command):
    notices = " ".join(printed(command("shared-weather-cells"))["notices"])
    assert "only 4 different curves among 36 areas, and up to 22 areas share one" in notices
    assert "Load curves measured more finely" in notices
    assert "all-zero" not in notices


def test_one_click_on_the_data_page_matches_them(command):
    settings = settings_of(command("add-zeros-advice-for-unmatched-names"))
    page = DataPage(settings.changed("model.form", "counts").data)
    next(button for button in page.app.button if button.label == "Match them").click()
    page.run()
    assert any("36 areas in the study" in text.value for text in page.app.markdown)
