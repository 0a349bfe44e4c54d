"""The data and the weights, in words for a paper."""

from ...analysis import Analysis
from ...base.text import EVERY, count_noun, join_words
from ...preparing.transforming.transforms import SUMMARY_LABELS
from ...settings.data import DataSettings, Filter

DISTANCE_KINDS = ("inverse-distance", "knn", "band", "gaussian")
GAP_RULES = {
    "interpolate": "Any gap in a series was filled by interpolation.",
    "zero": "Any gap in a series was counted as zero.",
    "drop": "Areas with a gap in a series were left out.",
}


def data_methods(analysis: Analysis) -> list[str]:
    study, data = analysis.study(), analysis.loaded().settled
    everyone, train = len(analysis.loaded().report.areas), study.train
    among = f" of the {everyone:,} areas on the map" if everyone > len(study.ids) else " areas"
    kind = "simulated data" if data.simulated else "data"
    is_series = data.outcome is not None and data.outcome.layout != "single"
    when = f" ({train.label})"
    summary = f", the {SUMMARY_LABELS[data.summary].lower()} of each area's series"
    summary = ", each area's total count" if study.kind.is_count else summary
    summary += "" if train.curves else when
    curves = join_words((f"{c.name} at {len(c.t):,} time points" for c in train.curves), EVERY)
    tables = [table for table in (*data.curves, data.outcome) if table]
    filters = [_condition(one) for one in data.where]
    for table in tables:
        place = f" in {table.file.name}" if table.file else ""
        filters += [_condition(one) + place for one in table.where]
    kept = join_words(dict.fromkeys(filters), EVERY)
    return [
        f"We analysed {kind} on {len(study.ids):,}{among}.",
        kept and f"Only data where {kept} were used.",
        "Rows of one area and time were added up." if any(t.sum_rows for t in tables) else "",
        "Rows of one area and time were averaged." if any(t.mean_rows for t in tables) else "",
        "Lists of cases were counted by area and time."
        if any(t.count_rows for t in tables)
        else "",
        "Areas were matched through a lookup table." if data.lookup else "",
        f"The outcome was {train.outcome.name}{summary if is_series else ''}.",
        curves and f"Each area was described by the curve of {curves}{when}.",
        GAP_RULES[data.gaps or "interpolate"] if is_series or curves else "",
        expected_methods(data) if study.kind.is_count else "",
        f"Areas with {join_words(data.leave_out)} series were left out." if data.leave_out else "",
    ]


def expected_methods(data: DataSettings) -> str:
    how = "were each area's person-time times the overall rate"
    if data.expected:
        how = "were given with the data"
    elif data.strata:
        how = f"came from indirect standardisation by {join_words(data.strata, EVERY)}"
    frozen = " Counts whose reports had stood still for months were treated as unknown."
    text = f"Expected counts {how}. Any suppressed count entered as an interval."
    return text + frozen * data.frozen_unknown


def _condition(kept: Filter) -> str:
    return f"{kept.column} is {' or '.join(kept.values)}"


def weights_methods(analysis: Analysis) -> list[str]:
    weights = analysis.weights()
    rule, islands = weights.description[0].lower() + weights.description[1:], weights.islands.sum()
    rule += ", by great-circle distance" if analysis.settings.weights.kind in DISTANCE_KINDS else ""
    for_clusters = " for the test of clusters" if analysis.study().kind.is_count else ""
    return [
        f"The spatial weights W ({rule}) were row-standardised{for_clusters}.",
        f"{count_noun(islands, 'area')} had no neighbour, and so borrowed from none."
        if islands
        else "",
    ]
