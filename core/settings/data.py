"""Which files make the study, and how they are read and prepared.

A choice left at None or empty is guessed from the file, or asked for where a guess is unsafe.
"""

from typing import Annotated, Literal

from pydantic import Field

from .areas import BOUNDARY_NOUNS, AreaSettings
from .areas import DecimalMark as DecimalMark
from .areas import Separator as Separator
from .base import Choices, Source
from .declarations import Flag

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
AreaNoun = Literal["area", "county", "country", "district", "municipality", "province", "region"]
Step = Literal["week", "month"]
Pooling = Literal["sum", "mean"]
Totalling = Literal["sum", "rise", "year-to-date"]
Fault = Literal["falling", "frozen", "all-zero"]


class Window(Choices):
    """A stretch of time, with both ends included."""

    start: str = ""
    """A date, week, month, year or number. Left empty, the data's first time."""
    end: str = ""
    """The same. Left empty, the data's last time."""


class Filter(Choices):
    """Keeps the rows that have one of these values in a column."""

    column: str
    """The column's name."""
    values: tuple[str, ...] = Field(min_length=1)
    """The values to keep."""


class Match(Choices):
    """An id or name in the data, and the id of the area that the user says it is."""

    label: str
    """The id or name as the data have it."""
    area: str
    """The id of the area."""


class TableSettings(Choices):
    """A table, and how its rows are tied to the areas. A choice left empty is guessed from the
    file, or asked for where a guess is unsafe."""

    file: Source | None = None
    """The table's file. Left empty, the columns of the areas file are used."""
    sheet: Annotated[str | None, Flag("--TABLE-sheet", "NAME", tables=("curves", "outcome"))] = None
    """A sheet of a workbook, or a file in a zip."""
    encoding: Annotated[str | None, Flag("--TABLE-encoding", "NAME", shared=True)] = None
    """The encoding of a text file, such as "cp1250"."""
    separator: Annotated[Separator | None, Flag("--TABLE-separator", shared=True)] = None
    """What stands between the cells of a text file."""
    header_row: Annotated[int | None, Flag("--TABLE-header-row")] = Field(None, ge=0)
    """The row with the columns' names, counted from 1; 0 where there is none."""
    decimal: Annotated[DecimalMark | None, Flag("--TABLE-decimal", shared=True)] = None
    """The decimal mark."""
    id_columns: Annotated[tuple[str, ...], Flag("--TABLE-id", "COLUMN", separator="+")] = ()
    """The columns that say which area a row is about."""
    area_columns: Annotated[tuple[str, ...], Flag("--TABLE-match", "COLUMN", separator="+")] = ()
    """The columns of the areas file that those are matched with."""
    time_columns: Annotated[tuple[str, ...], Flag("--TABLE-time", "COLUMN", separator="+")] = ()
    """One column of times; or year and week, year and month, or year, month and day."""
    time_format: Annotated[TimeFormat | None, Flag("--TABLE-time-format", shared=True)] = None
    """How the times are written."""
    where: Annotated[tuple[Filter, ...], Flag("--TABLE-where", "COLUMN=VALUE", repeats=True)] = ()
    """Filters for this table alone."""
    sum_rows: Annotated[bool, Flag("--TABLE-sum-rows", shared=True)] = False
    """Add up the rows of one area and time."""
    mean_rows: Annotated[bool, Flag("--TABLE-mean-rows", shared=True)] = False
    """Average the rows of one area and time, weighted by the table's population if it has one."""


class ColumnSettings(TableSettings):
    """One value for each area: a population, an expected count or a covariate."""

    column: Annotated[str | None, Flag("--TABLE-value", "COLUMN")] = None
    """The column with the values."""
    kind: Literal["number", "category"] | None = None
    """How a covariate is read. Left empty, text is read as categories."""


class SeriesSettings(TableSettings):
    """A variable over time, or an outcome with one value for each area."""

    name: Annotated[str, Flag("--TABLE-name", "NAME")] = ""
    """The variable's name in the results."""
    unit: Annotated[str, Flag("--TABLE-unit", "UNIT")] = ""
    """The unit of its values, such as °C."""
    layout: Annotated[Layout | None, Flag("--TABLE-layout")] = None
    """How areas and times are laid out in the table."""
    value_column: Annotated[str | None, Flag("--TABLE-value", "COLUMN")] = None
    """The column with the values; in a wide table, the words that their headers share."""
    count_rows: Annotated[bool, Flag("--TABLE-count-rows", shared=True)] = False
    """Each row is one case: count the rows of each area and time."""
    suppressed_below: Annotated[int | None, Flag("--TABLE-suppressed-below", shared=True)] = Field(
        None, ge=1
    )
    """A count marked as suppressed is less than this."""
    new_counts: Annotated[bool, Flag("--TABLE-new-counts")] = False
    """Turn running totals into new counts."""
    rolling: Annotated[int, Flag("--TABLE-rolling")] = Field(1, ge=1, le=366)
    """Take the mean of this many latest time points."""
    per_100k: Annotated[bool, Flag("--TABLE-per-100k", shared=True)] = False
    """Turn the values into rates per 100,000 people."""
    log: Annotated[bool, Flag("--TABLE-log")] = False
    """Take log(1 + x)."""
    every: Annotated[Step | None, Flag("--TABLE-every", tables=("curves",))] = None
    """For curves: one value for each week or month."""
    every_by: Annotated[Pooling | None, Flag("--TABLE-every-by", tables=("curves",))] = None
    """How a week's or month's values become one. Left empty, counts are summed and other values
    averaged."""


class DataSettings(Choices):
    areas: Annotated[AreaSettings, Flag("--areas", "A")] = AreaSettings()
    """The boundaries or points: a file, or the built-in `us-counties`, `us-contiguous` or
    `world`."""
    curves: Annotated[tuple[SeriesSettings, ...], Flag("--curves", "FILE", repeats=True)] = ()
    """The variables over time that explain the outcome."""
    outcome: Annotated[SeriesSettings | None, Flag("--outcome", "FILE")] = None
    """What is explained. It needs no file of its own if it is a column of another."""
    summary: Annotated[Summary, Flag("--summary")] = "mean"
    """What makes one number of an outcome that is a series."""
    train: Annotated[Window | None, Flag("--train", "FROM:TO")] = None
    """The window that the models are fitted to. Left empty, all the time of the first curves."""
    test: Annotated[Window | None, Flag("--test", "FROM:TO")] = None
    """A second window, in which predictions are scored."""
    where: Annotated[tuple[Filter, ...], Flag("--where", "COLUMN=VALUE", repeats=True)] = ()
    """Filters for every file that has the column, the areas file included. Several values of
    one column are alternatives."""
    lookup: Annotated[TableSettings | None, Flag("--lookup", "FILE")] = None
    """A table with the data's ids beside the areas'. Its id columns hold the areas'."""
    matches: Annotated[tuple[Match, ...], Flag("--same-area", "NAME=ID", repeats=True)] = ()
    """Names in the data that were matched to an area one by one."""
    gaps: Annotated[Gaps | None, Flag("--gaps")] = None
    """What to do with missing values. Left empty, a few are interpolated and many raise a
    question."""
    leave_out: Annotated[tuple[Fault, ...], Flag("--leave-out", repeats=True)] = ()
    """Leave out the areas with these signs of faulty reporting."""
    population: Annotated[ColumnSettings | None, Flag("--population", "FILE")] = None
    """The people in each area, for rates and expected counts."""
    covariates: Annotated[tuple[ColumnSettings, ...], Flag("--covariates", "FILE")] = ()
    """Further variables to adjust for, with one value for each area."""
    counts: bool = False
    """Load the outcome as counts, with expected counts. It follows `model.form` by itself."""
    count_total: Annotated[Totalling | None, Flag("--count-total")] = None
    """Whether a series holds new counts to sum, running totals, or totals that restart yearly."""
    frozen_unknown: Annotated[bool, Flag("--frozen-unknown")] = False
    """Treat a count as unknown where the area's reports stood still for months."""
    expected: Annotated[ColumnSettings | None, Flag("--expected", "FILE")] = None
    """Expected counts. Left empty, they are worked out from the population."""
    strata: Annotated[tuple[str, ...], Flag("--strata", "COLUMN", repeats=True)] = ()
    """Columns such as age and sex. Their rows are added up, and standardise expected counts."""
    area_noun: AreaNoun | None = None
    """What sentences call an area. Left empty, it follows built-in boundaries, or is "area"."""
    title: str = ""
    """The study's title in the report and the other downloads."""
    credit: str = ""
    """The source of the data, which the downloads carry."""
    simulated: bool = False
    """Whether the downloads say that the data are simulated."""

    @property
    def area_word(self) -> str:
        return self.area_noun or BOUNDARY_NOUNS.get(self.areas.built_in or "", "area")


class NewDataSettings(Choices):
    """Curves to predict from. They are prepared as the study's own curves are."""

    areas: AreaSettings = AreaSettings()
    """The areas to predict for. Left empty, the study's areas file."""
    curves: tuple[SeriesSettings, ...] = ()
    """One for each of the study's curves, in the same order."""
    window: Window | None = None
    """The stretch of the new curves to use. Left empty, all of it."""
    gaps: Gaps | None = None
    """What to do with missing values. Left empty, the study's rule."""
    extra: TableSettings | None = None
    """A table with the population and covariates, where the study's files lack these areas."""
