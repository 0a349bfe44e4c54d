"""One HTML file with everything in it: no script, and no request to anywhere."""

import base64
import io
from collections.abc import Callable
from datetime import date

import numpy as np
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from PIL import Image

from ..base.notices import notes_among
from ..base.paths import ASSETS
from ..sections.contents import Contents
from ..sections.section import Block, Html, ReportTable, SmallPrint
from ..views import notices
from ..views.figure import DOUBLE_COLUMN, ReportFigure
from ..views.tables import table_html
from .rendering import Rendering, render_all, second_process

MAP_DOTS_PER_INCH = 220
FIRST_PAGE_FINDINGS = 3
"""Any further findings open their own sections."""
Parts = dict[str, list[Block]]
"""Blocks by the title of their section."""


def report_html(contents: Contents) -> str:
    with second_process(contents.analysis.workers) as process:
        results = {one.title: contents.labelled(one.results()) for one in contents.sections}
        with_appendix = contents.sections if contents.settings.view.appendix else []
        appendix = {one.title: contents.labelled(one.appendix()) for one in with_appendix}
        findings = list(contents.findings().items())
        for title, (finding, basis) in findings[FIRST_PAGE_FINDINGS:]:
            results[title][:0] = [finding, *filter(None, [SmallPrint(basis)])]
        leading = _take_leading_figures(results)
        figures = [*leading, *_figures(results), *_figures(appendix)]
        rendered = render_all(list(map(_rendering, figures)), contents.analysis.progress, process)
    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"notes": notes_among, "by_topic": notices.by_topic}
    environment.filters["listing"] = lambda table: Markup(_listing(table))
    kinds = (Html, SmallPrint, ReportTable, ReportFigure)
    environment.tests |= {kind.__name__: _is_a(kind) for kind in kinds}
    return environment.get_template("report/report.html").render(
        contents=contents,
        data=contents.settings.data,
        today=date.today().isoformat(),
        question=next(filter(None, (one.question() for one in contents.sections)), ""),
        findings=[texts for _, texts in findings[:FIRST_PAGE_FINDINGS]],
        leading=leading,
        results=results,
        appendix=appendix,
        figures=figures,
        addresses=list(map(_address, figures, rendered)),
        full_width=DOUBLE_COLUMN,
    )


def _is_a(kind: type) -> Callable[[Block], bool]:
    return lambda block: isinstance(block, kind)


def _figures(parts: Parts) -> list[ReportFigure]:
    return [one for blocks in parts.values() for one in blocks if isinstance(one, ReportFigure)]


def _take_leading_figures(results: Parts) -> list[ReportFigure]:
    """Move one chart and one map out of their sections, for the first page."""
    offered = [figure for figure in _figures(results) if figure.leads]
    charts = [figure for figure in offered if figure.areas is None]
    maps = [figure for figure in offered if figure.areas is not None]
    leading = [*charts[:1], *maps[:1]]
    for title, blocks in results.items():
        results[title] = [block for block in blocks if block not in leading]
    return leading


def _listing(table: ReportTable) -> str:
    shown, caption = table.rows.iloc[: table.most], table.caption
    if len(shown) < len(table.rows):
        caption += f" {len(shown)} of {len(table.rows):,}; the workbook has them all."
    return table_html(shown, caption) if len(shown) else ""


def _rendering(figure: ReportFigure) -> Rendering:
    """Charts are sharpest as SVG. Thousands of shapes are far smaller as a PNG of few colours."""
    if figure.areas is None:
        return Rendering(figure, figure.width, {"svg": {}})
    return Rendering(figure, figure.width, {"raw": {"dpi": MAP_DOTS_PER_INCH}})


def _address(figure: ReportFigure, files: dict[str, bytes]) -> str:
    if "svg" in files:
        kind, content = "svg+xml", files["svg"]
    else:
        kind, content = "png", _few_colours(files["raw"], int(figure.width * MAP_DOTS_PER_INCH))
    return f"data:image/{kind};base64,{base64.b64encode(content).decode()}"


def _few_colours(rgba: bytes, width: int) -> bytes:
    pixels = np.frombuffer(rgba, np.uint8).reshape(-1, width, 4)
    image = Image.fromarray(pixels).convert("RGB").quantize(256, Image.Quantize.FASTOCTREE)
    # Averaging makes the paper a shade darker than the page around it.
    palette, paper = image.getpalette() or [], 3 * image.tobytes()[0]
    image.putpalette([*palette[:paper], 255, 255, 255, *palette[paper + 3 :]])
    stream = io.BytesIO()
    image.save(stream, "png", compress_level=4)
    return stream.getvalue()
