"""The server computes an example once for all visitors, and shares nothing that was uploaded."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from core.analysis import Analysis
from core.analysis.steps import FITS
from core.base.cache import Cache, SharedCache
from core.settings import Source
from pages.shell import shared_results
from tests.models.studies import small_settings


@pytest.fixture
def example(monkeypatch):
    monkeypatch.setattr(shared_results, "_RESULTS", SharedCache())
    monkeypatch.setattr(shared_results, "_EXAMPLE_FILES", set())
    settings = small_settings().changed("model.methods", ["FPC"])
    shared_results.mark_as_example(settings)
    return settings


def visit(settings):
    return Analysis(settings, shared_results.cache_for(settings, Cache()))


def test_visitors_get_the_same_fits_but_only_once_they_ask(example):
    first, second = visit(example), visit(example)
    fits = first.fits()
    second.study()
    assert not second.has(FITS)
    assert second.fits() is fits
    assert visit(example.changed("model.components", 2)).fits() is not fits


def test_one_uploaded_file_ends_all_sharing(example):
    content = example.data.outcome.file.content + b"\n"
    own = example.changed("data.outcome.file", Source(name="mine.csv", content=content))
    visit(own).fits()
    assert not shared_results._RESULTS._results


def test_visitors_who_come_together_wait_for_one_computation():
    shared, calls, together = SharedCache(), [], threading.Barrier(5)

    def compute():
        calls.append(1)
        threading.Event().wait(0.05)
        return object()

    def ask(_):
        together.wait()
        return Cache().backed_by(shared).part("nested").get("fits", 1, compute)

    with ThreadPoolExecutor(5) as pool:
        assert len(set(pool.map(ask, range(5)))) == len(calls) == 1


def test_a_cancelled_visitor_leaves_the_work_to_the_next():
    shared = SharedCache()
    with pytest.raises(ZeroDivisionError):
        Cache().backed_by(shared).get("fits", 1, lambda: 1 / 0)
    assert Cache().backed_by(shared).get("fits", 1, lambda: "done") == "done"
