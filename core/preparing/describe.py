"""How a file was read, in words to show beside its preview."""

from ..base.text import count_noun
from ..reading.tables.encodings import CODE_PAGES
from ..settings.data import Gaps, Layout, TimeFormat
from .reshaping.series import Series

LAYOUT_LABELS: dict[Layout, str] = {
    "wide": "Wide: a column for each time",
    "long": "Long: a row for each area and time",
    "areas-in-columns": "A column for each area",
    "single": "One value for each area",
}
TIME_FORMAT_LABELS: dict[TimeFormat, str] = {
    "day-first": "Day first: 31/01/2021",
    "month-first": "Month first: 01/31/2021",
    "year-first": "Year first: 21/01/31",
    "iso-weeks": "ISO weeks, from Monday",
    "mmwr-weeks": "MMWR weeks, from Sunday",
    "months": "Months",
    "spreadsheet-days": "A spreadsheet's dates: 44227",
    "numbers": "Plain numbers",
}
GAP_LABELS: dict[Gaps, str] = {
    "interpolate": "Interpolate them",
    "zero": "Count them as zero",
    "drop": "Leave out areas with gaps",
}
OPTION_LABELS: dict[str, dict] = {
    "layout": LAYOUT_LABELS,
    "time_format": TIME_FORMAT_LABELS,
    "gaps": GAP_LABELS,
    "decimal": {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    "encoding": CODE_PAGES,
    "every": {"week": "Weekly", "month": "Monthly"},
    "every_by": {"sum": "Sum", "mean": "Mean"},
    "count_total": {
        "sum": "New counts: add them up",
        "rise": "Running totals: take their rise",
        "year-to-date": "Totals that start again each year",
    },
}


def describe_series(series: Series) -> str:
    areas = count_noun(len(series.areas), "area")
    if series.times is None:
        return f"One value for each of {areas}"
    steps = set((series.times.values[1:] - series.times.values[:-1]).tolist())
    unit = {"number": "time point", "day": "date"}.get(series.times.unit, series.times.unit)
    if series.times.unit == "day" and len(steps) == 1:
        unit = {1: "day", 7: "week"}.get(steps.pop(), unit)
    return f"{areas}, {count_noun(len(series.times), unit)} from {series.times.label(0)}"
