"""One HTML file with everything in it: no script, and no request to anywhere."""

import base64
import io
from concurrent.futures import Executor
from dataclasses import dataclass
from datetime import date
from typing import Any

import numpy as np
import pandas as pd
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup
from PIL import Image

from ..analysis.clusters import Clusters
from ..analysis.contents import Contents
from ..analysis.steps import FORM_COMPARISON, MONTE_CARLO, RISK, SENSITIVITY, VALIDATION
from ..base.errors import CurveMapError
from ..base.notices import notes_among, warnings_among
from ..base.paths import ASSETS
from ..base.text import count_noun, join_words
from ..preparing.matching.report import NOT_CHOSEN
from ..views import notices, tables
from ..views.clusters.sentences import meaning
from ..views.comparison import grids
from ..views.comparison.errors import error_key, findings, verdict
from ..views.comparison.forms import TESTS_NOTE, forms_sentence, score_test_table
from ..views.fits import diagnosis
from ..views.fits import sentences as wording
from ..views.fits.cards import cards_html, cards_key
from ..views.fits.finding import finding_html
from ..views.fits.periods import period_grids
from ..views.methods_section import methods
from ..views.risk.risks import as_ratios, risk_sentence, risk_table
from ..views.simulation import summary_text
from ..views.study import about
from ..views.study.data_tables import left_out_table
from ..views.study.weights import weights_facts
from ..weights.summary import weights_summary
from .drawing import DOUBLE_COLUMN, ReportFigure
from .rendering import Rendering, render_all, second_process
from .report_figures import report_figures

MAP_DOTS_PER_INCH = 220
LISTED_AREAS = 12
LISTED_LEFT_OUT = 300


@dataclass(frozen=True)
class Picture:
    number: int
    caption: str
    address: str
    wide: bool


@dataclass(frozen=True)
class Listing:
    """The first rows of a table, written out."""

    headings: list[str]
    rows: list[list[str]]
    is_number: list[bool]
    total: int


def report_html(contents: Contents) -> str:
    with second_process(contents.analysis.workers) as process:
        pictures = _pictures(contents, process)
    environment = Environment(
        loader=FileSystemLoader(ASSETS),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    simulation = contents.analysis.run(MONTE_CARLO) if contents.has(MONTE_CARLO) else None
    return environment.get_template("report/report.html").render(
        title=contents.title,
        today=date.today().isoformat(),
        data=contents.settings.data,
        facts=about.facts(contents),
        notices=about.notices(contents),
        data_cautions=warnings_among(contents.analysis.notices()),
        data_summary=_data_summary(contents),
        notice_views=notices,
        notes_among=notes_among,
        warnings_among=warnings_among,
        left_out=_left_out(contents),
        weights=_weights(contents),
        clusters=contents.clusters and _clusters(contents.clusters),
        risk=contents.has(RISK) and _risk(contents),
        fits=contents.fits and _fits(contents),
        forecast=contents.forecast and _forecast(contents),
        simulation=simulation is not None and _listing(summary_text(simulation)),
        methods=methods(contents),
        files=about.input_files(contents).to_numpy().tolist(),
        seeds=about.seeds(contents),
        versions=about.versions(),
        pictures=pictures,
    )


def _listing(table: pd.DataFrame, most: int | None = None) -> Listing:
    is_number = table.columns.isin(tables.number_columns(table.iloc[:most])).tolist()
    rows = tables.as_text(table.iloc[:most]).to_numpy().tolist()
    return Listing(list(table.columns), rows, is_number, len(table))


def _data_summary(contents: Contents) -> str:
    report, kept = contents.analysis.loaded().report, contents.analysis.study().ids
    lost = (report.status != NOT_CHOSEN).sum() - len(kept)
    strays = len(report.unmatched.drop_duplicates(["id", "name"]))
    flagged = len(kept.intersection(report.faults["id"]))
    sentences = {
        f"The study has {count_noun(len(kept), 'area')}.": True,
        f"{count_noun(lost, 'other was', 'others were')} left out.": lost,
        f"{count_noun(strays, 'entry', 'entries')} in the data matched no area.": strays,
        "Every area has data, and all data have an area.": not lost and not strays,
        f"{count_noun(flagged, 'area')} with signs of faulty reporting stayed in.": flagged,
    }
    return " ".join(sentence for sentence, applies in sentences.items() if applies)


def _left_out(contents: Contents) -> dict[str, Any]:
    groups = left_out_table(contents).groupby(["File", "Reason"], sort=False)
    entries = {
        f"{file}: {reason}": join_words(map(_entry, group["Id"], group["Name"]), LISTED_LEFT_OUT)
        for (file, reason), group in groups
        if reason != NOT_CHOSEN
    }
    return {"counts": _listing(groups.size().reset_index(name="Entries")), "entries": entries}


def _entry(area_id: str, name: str) -> str:
    return " ".join(dict.fromkeys(filter(None, [area_id, name]))) or "a blank"


def _weights(contents: Contents) -> dict[str, str]:
    weights = contents.analysis.weights()
    rule = f"{weights.description}; each area's weights sum to 1"
    return {"Rule": rule, **weights_facts(weights_summary(weights))}


def _clusters(found: Clusters) -> dict[str, Any]:
    table, strongest = found.table(), found.strongest()
    return {
        "variable": found.variable.title,
        "meaning": meaning(found.result),
        "counts": _listing(pd.DataFrame([table["Cluster"].value_counts(sort=False).to_dict()])),
        "strongest": _listing(strongest.drop(columns="p").reset_index(), LISTED_AREAS),
    }


def _risk(contents: Contents) -> dict[str, Any]:
    found, threshold = contents.analysis.run(RISK), contents.settings.risk.threshold
    return {
        "sentence": risk_sentence(found, threshold),
        "areas": _listing(risk_table(found, threshold).reset_index(), LISTED_AREAS),
        "ratios": _listing(tables.flat(as_ratios(found.coefficients[1:]))),
    }


def _fits(contents: Contents) -> dict[str, Any]:
    analysis = contents.analysis
    fit = diagnosis.shown_model(analysis).fit
    unusual = diagnosis.unusual_areas(fit, analysis.study().areas.named).reset_index()
    try:
        left_over = fit.form.residual and wording.innovation_sentence(
            diagnosis.innovation_moran(analysis, fit)
        )
    except CurveMapError as error:
        left_over = str(error)
    comparison = analysis.comparison()
    found = {
        "finding": Markup(finding_html(analysis)),
        "periods": [
            (_listing(grid), caption) for grid, caption in period_grids(analysis, fit.method.name)
        ],
        "cards": Markup(cards_html(analysis)),
        "cards_key": cards_key(analysis.fits()),
        "coefficients": _listing(tables.coefficients(analysis)),
        "effects": _listing(tables.effects(analysis)),
        "effects_note": fit.form.effects_note,
        "outlier_sentence": f"{wording.outlier_sentence(fit)} {left_over or ''}",
        "unusual": _listing(unusual, LISTED_AREAS),
        "comparison": Markup(grids.comparison_html(analysis)),
        "measures": wording.measure_meanings(analysis.fits()),
        "verdict": verdict(comparison, analysis.fits()),
        "findings": findings(comparison, analysis.fits()),
        "key": f"{wording.method_key(analysis.fits().models)} {error_key(comparison)}",
    }
    if contents.has(SENSITIVITY):
        found["sensitivity"] = Markup(grids.sensitivity_html(analysis))
        found["sensitivity_sentence"] = wording.sensitivity_sentence(analysis)
    if contents.has(FORM_COMPARISON):
        forms = analysis.run(FORM_COMPARISON)
        found |= {
            "forms": Markup(grids.forms_html(analysis)),
            "forms_sentence": forms_sentence(forms),
        }
        found["score_tests"] = (_listing(score_test_table(forms)), TESTS_NOTE)
    if contents.has(VALIDATION):
        found["validation"] = Markup(grids.validation_html(analysis))
        found["validation_sentence"] = wording.validation_sentence(analysis)
    return found


def _forecast(contents: Contents) -> Listing:
    table = diagnosis.forecast_table(contents.analysis)
    highest = table.sort_values(table.columns[1], ascending=False, kind="stable")
    return _listing(highest.reset_index(), LISTED_AREAS)


def _pictures(contents: Contents, process: Executor | None) -> dict[str, list[Picture]]:
    placed = [(name, one) for name, own in report_figures(contents).items() for one in own]
    wanted = [_rendering(figure) for _, figure in placed]
    rendered = render_all(wanted, contents.analysis.progress, process)
    pictures: dict[str, list[Picture]] = {}
    for number, ((section, figure), files) in enumerate(zip(placed, rendered, strict=True), 1):
        picture = Picture(
            number, figure.caption, _address(figure, files), figure.width == DOUBLE_COLUMN
        )
        pictures.setdefault(section, []).append(picture)
    return pictures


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
