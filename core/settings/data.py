"""Which files make the study, and how they are read and prepared.

A choice left at None or empty is guessed from the file, or asked for where a guess is unsafe.
"""

from typing import Literal

from pydantic import Field

from .areas import AreaSettings
from .areas import DecimalMark as DecimalMark
from .areas import Separator as Separator
from .base import Choices, Source

Layout = Literal["wide", "long", "areas-in-columns", "single"]
TimeFormat = Literal[
    "day-first",
    "month-first",
    "year-first",
    "iso-weeks",
    "mmwr-weeks",
    "months",
    "spreadsheet-days",
    "numbers",
]
Gaps = Literal["interpolate", "zero", "drop"]
Summary = Literal["mean", "sum", "last", "change"]
Step = Literal["week", "month"]
Pooling = Literal["sum", "mean"]
Totalling = Literal["sum", "rise"]
Fault = Literal["falling", "frozen", "all-zero"]


class Window(Choices):
    """Both ends are included. An empty end is the data's own."""

    start: str = ""
    end: str = ""


class Filter(Choices):
    """Keeps the rows that have one of these values in a column."""

    column: str
    values: tuple[str, ...] = Field(min_length=1)


class Match(Choices):
    """An id or name in the data, and the id of the area that the user says it is."""

    label: str
    area: str


class TableSettings(Choices):
    """A table, and how its rows are tied to the areas."""

    file: Source | None = None
    """None stands for the areas file's own columns."""
    sheet: str | None = None
    """A sheet of a workbook, or a file in a zip."""
    encoding: str | None = None
    separator: Separator | None = None
    header_row: int | None = Field(None, ge=0)
    """Counted from 1; 0 where the table has no header."""
    decimal: DecimalMark | None = None
    id_columns: tuple[str, ...] = ()
    area_columns: tuple[str, ...] = ()
    """The columns of the areas file that `id_columns` are matched with."""
    time_columns: tuple[str, ...] = ()
    """One column; or year and week, year and month, or year, month and day."""
    time_format: TimeFormat | None = None
    where: tuple[Filter, ...] = ()
    sum_rows: bool = False
    """Add up the rows of one area and time."""
    mean_rows: bool = False
    """Average them instead, weighted by the table's population if it has one."""


class ColumnSettings(TableSettings):
    """One value for each area: a population, an expected count or a covariate."""

    column: str | None = None
    kind: Literal["number", "category"] | None = None


class SeriesSettings(TableSettings):
    """A variable over time, or an outcome with one value for each area."""

    name: str = ""
    layout: Layout | None = None
    value_column: str | None = None
    """In a wide table with several variables, the words that one's headers share."""
    count_rows: bool = False
    """Each row is one case: count the rows of each area and time."""
    suppressed_below: int | None = Field(None, ge=1)
    """A count marked as suppressed is less than this."""
    new_counts: bool = False
    rolling: int = Field(1, ge=1, le=366)
    per_100k: bool = False
    log: bool = False
    every: Step | None = None
    """For curves: one value for each week or month."""
    every_by: Pooling | None = None
    """How a week's or month's values become one. None sums counts and averages other values."""


class DataSettings(Choices):
    areas: AreaSettings = AreaSettings()
    curves: tuple[SeriesSettings, ...] = ()
    outcome: SeriesSettings | None = None
    summary: Summary = "mean"
    """What makes one number of an outcome that is a series."""
    train: Window | None = None
    test: Window | None = None
    where: tuple[Filter, ...] = ()
    """Applied to every file that has the column, the areas file included."""
    lookup: TableSettings | None = None
    """A table with the data's ids beside the areas'. Its `id_columns` hold the areas'."""
    matches: tuple[Match, ...] = ()
    gaps: Gaps | None = None
    leave_out: tuple[Fault, ...] = ()
    population: ColumnSettings | None = None
    covariates: tuple[ColumnSettings, ...] = ()
    counts: bool = False
    """Load the outcome as counts, with expected counts. In `Settings` it follows the form."""
    count_total: Totalling | None = None
    """Whether a series of counts is summed, or is a running total whose rise is taken."""
    expected: ColumnSettings | None = None
    strata: tuple[str, ...] = ()
    """Columns such as age and sex. Their rows are added up, and standardise expected counts."""
    title: str = ""
    credit: str = ""
    simulated: bool = False


class NewDataSettings(Choices):
    """Curves to predict from. They are prepared as the study's own curves are."""

    areas: AreaSettings = AreaSettings()
    """Left empty, the study's areas file."""
    curves: tuple[SeriesSettings, ...] = ()
    """One for each of the study's curves, in the same order."""
    window: Window | None = None
    gaps: Gaps | None = None
    """Left at None, the study's rule."""
    extra: TableSettings | None = None
    """A table with the population and covariates, where the study's files lack these areas."""
