"""Names in letters that matplotlib's own font lacks."""

import io

import plotly.graph_objects as go
import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from matplotlib.figure import Figure
from PIL import Image

from core.base.text import text_width, wrap_text
from core.export import fonts
from core.export.drawing import render
from core.views.figure import SINGLE_COLUMN, ReportFigure


def font_of_squares(folder, family, letters):
    """A font in which each of the letters is a filled square."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 900), (900, 900), (900, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", "square"])
    builder.setupCharacterMap(dict.fromkeys(map(ord, letters), "square"))
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), "square": pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (1000, 0), "square": (1000, 0)})
    builder.setupHorizontalHeader(ascent=900, descent=-100)
    builder.setupNameTable({"familyName": family, "styleName": "Regular", "psName": family})
    builder.setupOS2()
    builder.setupPost()
    builder.save(path := str(folder / f"{family}.ttf"))
    return path


@pytest.fixture
def installed(monkeypatch):
    """The paths of the system's fonts, to be filled in."""
    paths, manager = [], font_manager.fontManager
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    monkeypatch.setattr(manager, "ttflist", list(manager.ttflist))
    fonts._covering.cache_clear()
    yield paths
    fonts._covering.cache_clear()


def drawn(title, *kinds):
    chart = go.Figure(
        go.Scatter(x=[1, 2], y=[1, 2], mode="lines", line_color="black"),
        {"xaxis": {"title": {"text": title}}},
    )
    return render(ReportFigure("a", "", [chart]), SINGLE_COLUMN, {kind: {} for kind in kinds})


def test_each_script_gets_a_font_that_has_it(installed, tmp_path):
    (tmp_path / "damaged.ttf").write_bytes(b"no font")
    installed.append(str(tmp_path / "damaged.ttf"))
    for family, letters in {"Han": "北京とう", "Hangul": "서울", "Unused": "北"}.items():
        installed.append(font_of_squares(tmp_path, family, letters))
    files = drawn("北京 とう 서울 β", "pdf", "png")
    assert b"+Hangul" in files["pdf"] and b"+Han " in files["pdf"]
    assert b"LastResort" not in files["pdf"] and b"Unused" not in files["pdf"]
    assert not has_advice(files["png"])


def has_advice(png):
    """Nothing else in these figures is orange."""
    colours = Image.open(io.BytesIO(png)).convert("RGB").getcolors(10**6)
    return any(red > green + 30 > blue + 60 for _, (red, green, blue) in colours)


def test_without_a_font_the_figure_says_which_to_install(installed):
    figure = Figure()
    figure.add_subplot().bar(["北京"], [1])
    assert "Install Noto Sans CJK" in fonts.fonts_for(figure).advice
    assert has_advice(drawn("北京", "png")["png"])
    assert not has_advice(drawn("Łódź, ρ and Київ", "png")["png"])
    svg = drawn("北京", "svg")["svg"].decode()
    assert "北京" in svg and "Install" not in svg


def test_wide_letters_take_twice_the_room():
    assert text_width("a北京") == 5
    assert wrap_text("北京市朝阳区 cases", 8) == ["北京市朝", "阳区", "cases"]
