"""A file with too many links is refused before it is split into words."""

import tracemalloc

import pytest

from core.base.errors import CurveMapError
from core.weights import links
from core.weights.files import read_listing
from tests.table_files import file


def everyone_linked(form, size, end="\n"):
    areas = range(1001, 1001 + size)
    others = {a: [str(b) for b in areas if b != a] for a in areas}
    pairs = [(a, b) for a in areas for b in others[a]]
    lines = {
        "gwt": [f"0 {size} areas id", *(f"{a} {b}  0.5" for a, b in pairs)],
        "gal": [str(size), *(f"{a} {size - 1}{end}{' '.join(others[a])}" for a in areas)],
        "graph": [str(size), *(f"{a} {size - 1} {' '.join(others[a])}" for a in areas)],
        "csv": ["from,to", *(f"{a},{b}" for a, b in pairs)],
    }[form]
    return file((end.join(lines) + end).encode(), f"links.{form}")


def read(source):
    return read_listing(source, lambda ids: float(all(map(str.isdecimal, ids))))


@pytest.mark.parametrize("form", ["gwt", "gal", "graph", "csv"])
def test_the_refusal_takes_little_memory(monkeypatch, form):
    monkeypatch.setattr(links, "MAX_LINKS", 600 * 599 - 1)
    source = everyone_linked(form, 600)
    tracemalloc.start()
    try:
        with pytest.raises(CurveMapError, match="million links"):
            read(source)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 4 * len(source.content)


@pytest.mark.parametrize("form", ["gwt", "gal", "graph", "csv"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r\r\n"])
def test_a_file_at_the_limit_is_read(monkeypatch, form, end):
    monkeypatch.setattr(links, "MAX_LINKS", 20 * 19)
    assert len(read(everyone_linked(form, 20, end)).rows) == 20 * 19
