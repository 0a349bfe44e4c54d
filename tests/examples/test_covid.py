"""The download, against a server on this machine."""

import gzip
import json

import pandas as pd
import pytest

from core.analysis import Analysis
from core.examples import EXAMPLES, covid, download
from tests.loopback import file_server

TABLE = b'UID,FIPS,Combined_Key,1/1/21\n1,1001.0,"Autauga, US",5\n2,1003.0,"Baldwin, US",6\n'


@pytest.fixture
def served(monkeypatch, tmp_path):
    """The files of a running stand-in for JHU's server, to be filled in."""
    files = {}
    with file_server(files) as server:
        monkeypatch.setenv("CURVEMAP_JHU_URL", server.address)
        monkeypatch.setenv("CURVEMAP_CACHE", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        server.offer = lambda *contents: files.update(
            zip(covid.FILES.values(), contents, strict=False)
        )
        yield server


def test_files_are_fetched_once_with_progress(served, tmp_path):
    def compressed(request):
        request.begin(Content_Encoding="gzip")
        request.wfile.write(gzip.compress(TABLE))

    served.offer(TABLE, compressed)
    shares = []
    settings = EXAMPLES["us-covid"].settings(lambda share, doing: shares.append(share))
    assert settings.data.curves[0].file.content == settings.data.outcome.file.content == TABLE
    assert "Johns Hopkins" in settings.data.credit
    assert shares == sorted(shares)
    assert 0.5 in shares
    assert EXAMPLES["us-covid"].settings() == settings
    assert served.requests == [f"/{covid.FOLDER}/{name}" for name in covid.FILES.values()]

    next((tmp_path / "cache").iterdir()).write_bytes(TABLE[:-9])
    assert EXAMPLES["us-covid"].settings() == settings
    assert len(served.requests) == 3


def broken_off(request):
    request.begin(2 * len(TABLE))
    request.wfile.write(TABLE)


def cut_without_length(request):
    request.begin()
    request.wfile.write(TABLE[:-9])


def stalled(request):
    request.begin(len(TABLE))
    request.rfile.read(1)  # Returns once the client gives up.


@pytest.mark.parametrize(
    ("answer", "said"),
    [
        (None, "error 404"),
        (b"<html>Log in to the hotel's network</html>\n", "not the whole data file"),
        (cut_without_length, "not the whole data file"),
        (broken_off, "broke off"),
        (lambda request: None, "may be offline"),
        (stalled, "in time"),
    ],
)
def test_failures_keep_nothing_and_offer_the_next_example(
    served, tmp_path, monkeypatch, answer, said
):
    if answer is stalled:
        monkeypatch.setattr(download, "SILENCE_SECONDS", 0.2)
    served.offer(answer)
    with pytest.raises(download.DownloadFailed, match=f"{said}.*simulated epidemic"):
        EXAMPLES["us-covid"].settings()
    assert not list(tmp_path.rglob("*.csv"))


def test_the_whole_download_has_a_deadline(served, monkeypatch):
    monkeypatch.setattr(download, "TOTAL_SECONDS", -1)
    served.offer(TABLE)
    with pytest.raises(download.DownloadFailed, match="too slow"):
        EXAMPLES["us-covid"].settings()


def test_a_cache_that_cannot_be_written_is_no_obstacle(served, tmp_path):
    (tmp_path / "cache").touch()
    served.offer(TABLE, TABLE)
    assert EXAMPLES["us-covid"].settings().data.outcome.file.content == TABLE


def as_jhu_publishes(shared, series):
    """The rows of a real edition, with the counts of 2021 and 2022; zero where there are none."""
    edition = next((shared / "data/as-published/jhu_wide").glob("*deaths*"))
    labels = pd.read_csv(edition, dtype=str).loc[:, :"Population"]
    counts = pd.read_csv(shared / f"data/us-covid/{series}.csv.gz").dropna(subset="fips")
    counts = counts.drop_duplicates("fips").set_index("fips").loc[:, "2020-12-31":]
    counts = counts.reindex(labels["FIPS"].astype(float), fill_value=0).set_axis(labels.index)
    counts.columns = [f"{day.month}/{day.day}/{day:%y}" for day in pd.to_datetime(counts.columns)]
    return pd.concat([labels, counts], axis="columns").to_csv(index=False).encode()


def test_the_example_is_the_papers_study(served, shared):
    served.offer(as_jhu_publishes(shared, "cases"), as_jhu_publishes(shared, "deaths"))
    expected = json.loads((shared / "reference/us-covid.json").read_text())
    analysis = Analysis(EXAMPLES["us-covid"].settings())
    study = analysis.study()
    assert study.test.curves[0].values.shape == (3108, 365)
    # The reference has other points for the counties, and lacks 24 that JHU fills with zeros.
    robust = analysis.fits().models["RFPC"].fit
    assert robust.estimate.rho == pytest.approx(expected["models"]["RFPC"]["rho"], abs=0.02)


def test_the_example_as_counts(served, shared):
    served.offer(as_jhu_publishes(shared, "cases"), as_jhu_publishes(shared, "deaths"))
    settings = covid.as_counts(EXAMPLES["us-covid"].settings()).changed("model.methods", ["RFPC"])
    analysis = Analysis(settings)
    train = analysis.study().train
    assert train.curves[0].values.shape == (3108, 52)
    # The US recorded about 470,000 COVID-19 deaths in 2021; some are in no county.
    assert train.counts["low"].sum() == pytest.approx(450_000, rel=0.05)
    assert train.counts["population"].sum() == pytest.approx(326e6, rel=0.02)
    assert analysis.fits().models["RFPC"].fit.converged
    assert analysis.fits().models["RFPC"].fitted.min() > 0
