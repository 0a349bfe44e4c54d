# Made from core/settings/ by `python -m scripts.references`.
# fmt: off
# ruff: noqa: E501
from collections.abc import Iterable, Mapping
from datetime import date
from os import PathLike
from typing import Literal, TypeAlias, TypedDict

from libpysal.graph import Graph
from libpysal.weights import W
from pandas import DataFrame, Series

from ..settings import Source

Table: TypeAlias = DataFrame | Series | Source | PathLike[str] | str
Weights: TypeAlias = Graph | W | Source | PathLike[str] | str
Time: TypeAlias = str | float | date | None
Window: TypeAlias = str | tuple[Time, Time] | list[Time]
Names: TypeAlias = str | Iterable[str]
Pairs: TypeAlias = Names | Mapping[str, object]

class AnalyseKeywords(TypedDict, total=False):
    areas_layer: str | None
    crs: str | None
    areas_id: str | None
    areas_name: str | None
    latitude: str | None
    longitude: str | None
    areas_encoding: str | None
    areas_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    areas_decimal: Literal["point", "comma"] | None
    lookup: Table | None
    expected: Table | None
    summary: Literal["mean", "sum", "last", "change"] | None
    where: Pairs | None
    same_area: Pairs | None
    gaps: Literal["interpolate", "zero", "drop"] | None
    leave_out: Literal["falling", "frozen", "all-zero"] | Iterable[Literal["falling", "frozen", "all-zero"]] | None
    count_total: Literal["sum", "rise", "year-to-date"] | None
    frozen_unknown: bool | None
    strata: str | Iterable[str] | None
    covariate: str | Iterable[str] | None
    category: str | Iterable[str] | None
    sheet: str | Iterable[str] | None
    encoding: str | None
    separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    decimal: Literal["point", "comma"] | None
    time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    sum_rows: bool | None
    mean_rows: bool | None
    count_rows: bool | None
    suppressed_below: int | None
    per_100k: bool | None
    curves_sheet: str | Iterable[str] | None
    curves_encoding: str | Iterable[str] | None
    curves_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | Iterable[Literal["comma", "semicolon", "tab", "bar", "space"]] | None
    curves_header_row: int | Iterable[int] | None
    curves_decimal: Literal["point", "comma"] | Iterable[Literal["point", "comma"]] | None
    curves_id: str | Iterable[str] | None
    curves_match: str | Iterable[str] | None
    curves_time: str | Iterable[str] | None
    curves_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | Iterable[Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"]] | None
    curves_where: Pairs | None
    curves_sum_rows: bool | None
    curves_mean_rows: bool | None
    curves_name: str | Iterable[str] | None
    curves_unit: str | Iterable[str] | None
    curves_layout: Literal["wide", "long", "areas-in-columns", "single"] | Iterable[Literal["wide", "long", "areas-in-columns", "single"]] | None
    curves_value: str | Iterable[str] | None
    curves_count_rows: bool | None
    curves_suppressed_below: int | Iterable[int] | None
    curves_new_counts: bool | None
    curves_rolling: int | Iterable[int] | None
    curves_per_100k: bool | None
    curves_log: bool | None
    curves_every: Literal["week", "month"] | Iterable[Literal["week", "month"]] | None
    curves_every_by: Literal["sum", "mean"] | Iterable[Literal["sum", "mean"]] | None
    outcome_sheet: str | Iterable[str] | None
    outcome_encoding: str | Iterable[str] | None
    outcome_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | Iterable[Literal["comma", "semicolon", "tab", "bar", "space"]] | None
    outcome_header_row: int | Iterable[int] | None
    outcome_decimal: Literal["point", "comma"] | Iterable[Literal["point", "comma"]] | None
    outcome_id: str | Iterable[str] | None
    outcome_match: str | Iterable[str] | None
    outcome_time: str | Iterable[str] | None
    outcome_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | Iterable[Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"]] | None
    outcome_where: Pairs | None
    outcome_sum_rows: bool | None
    outcome_mean_rows: bool | None
    outcome_name: str | Iterable[str] | None
    outcome_unit: str | Iterable[str] | None
    outcome_layout: Literal["wide", "long", "areas-in-columns", "single"] | Iterable[Literal["wide", "long", "areas-in-columns", "single"]] | None
    outcome_value: str | Iterable[str] | None
    outcome_count_rows: bool | None
    outcome_suppressed_below: int | Iterable[int] | None
    outcome_new_counts: bool | None
    outcome_rolling: int | Iterable[int] | None
    outcome_per_100k: bool | None
    outcome_log: bool | None
    lookup_id: str | Iterable[str] | None
    lookup_match: str | Iterable[str] | None
    population_encoding: str | None
    population_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    population_header_row: int | None
    population_decimal: Literal["point", "comma"] | None
    population_id: str | Iterable[str] | None
    population_match: str | Iterable[str] | None
    population_time: str | Iterable[str] | None
    population_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    population_where: Pairs | None
    population_sum_rows: bool | None
    population_mean_rows: bool | None
    population_value: str | None
    covariates_encoding: str | None
    covariates_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    covariates_header_row: int | None
    covariates_decimal: Literal["point", "comma"] | None
    covariates_id: str | Iterable[str] | None
    covariates_match: str | Iterable[str] | None
    covariates_time: str | Iterable[str] | None
    covariates_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    covariates_where: Pairs | None
    covariates_sum_rows: bool | None
    covariates_mean_rows: bool | None
    expected_encoding: str | None
    expected_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    expected_header_row: int | None
    expected_decimal: Literal["point", "comma"] | None
    expected_id: str | Iterable[str] | None
    expected_match: str | Iterable[str] | None
    expected_time: str | Iterable[str] | None
    expected_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    expected_where: Pairs | None
    expected_sum_rows: bool | None
    expected_mean_rows: bool | None
    expected_value: str | None
    cutoff: float | None
    exact_order: bool | None
    snap: float | None
    weights_values: Literal["weights", "distances", "links"] | None
    weights_ids: Literal["ids", "rows"] | None
    islands: Literal["keep", "link", "drop"] | None
    explained: float | None
    basis_size: int | None
    smoothing: float | None
    huber: float | Iterable[float] | str | None
    periods: str | Iterable[Window] | None
    period_amount: float | Iterable[float] | str | None
    bootstrap: int | None
    trims: float | Iterable[float] | str | None
    folds: int | None
    seed: int | None
    predict: Table | Iterable[Table] | None
    compare_forms: bool | None
    search_components: bool | None
    vary_weights: bool | None
    workers: int | None

class RiskMapKeywords(TypedDict, total=False):
    areas_layer: str | None
    crs: str | None
    areas_id: str | None
    areas_name: str | None
    latitude: str | None
    longitude: str | None
    areas_encoding: str | None
    areas_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    areas_decimal: Literal["point", "comma"] | None
    curves: Table | Iterable[Table] | None
    lookup: Table | None
    covariates: Table | None
    summary: Literal["mean", "sum", "last", "change"] | None
    train: Window | None
    test: Window | None
    where: Pairs | None
    same_area: Pairs | None
    gaps: Literal["interpolate", "zero", "drop"] | None
    leave_out: Literal["falling", "frozen", "all-zero"] | Iterable[Literal["falling", "frozen", "all-zero"]] | None
    count_total: Literal["sum", "rise", "year-to-date"] | None
    frozen_unknown: bool | None
    strata: str | Iterable[str] | None
    covariate: str | Iterable[str] | None
    category: str | Iterable[str] | None
    sheet: str | Iterable[str] | None
    encoding: str | None
    separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    decimal: Literal["point", "comma"] | None
    time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    sum_rows: bool | None
    mean_rows: bool | None
    count_rows: bool | None
    suppressed_below: int | None
    per_100k: bool | None
    curves_sheet: str | Iterable[str] | None
    curves_encoding: str | Iterable[str] | None
    curves_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | Iterable[Literal["comma", "semicolon", "tab", "bar", "space"]] | None
    curves_header_row: int | Iterable[int] | None
    curves_decimal: Literal["point", "comma"] | Iterable[Literal["point", "comma"]] | None
    curves_id: str | Iterable[str] | None
    curves_match: str | Iterable[str] | None
    curves_time: str | Iterable[str] | None
    curves_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | Iterable[Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"]] | None
    curves_where: Pairs | None
    curves_sum_rows: bool | None
    curves_mean_rows: bool | None
    curves_name: str | Iterable[str] | None
    curves_unit: str | Iterable[str] | None
    curves_layout: Literal["wide", "long", "areas-in-columns", "single"] | Iterable[Literal["wide", "long", "areas-in-columns", "single"]] | None
    curves_value: str | Iterable[str] | None
    curves_count_rows: bool | None
    curves_suppressed_below: int | Iterable[int] | None
    curves_new_counts: bool | None
    curves_rolling: int | Iterable[int] | None
    curves_per_100k: bool | None
    curves_log: bool | None
    curves_every: Literal["week", "month"] | Iterable[Literal["week", "month"]] | None
    curves_every_by: Literal["sum", "mean"] | Iterable[Literal["sum", "mean"]] | None
    outcome_sheet: str | Iterable[str] | None
    outcome_encoding: str | Iterable[str] | None
    outcome_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | Iterable[Literal["comma", "semicolon", "tab", "bar", "space"]] | None
    outcome_header_row: int | Iterable[int] | None
    outcome_decimal: Literal["point", "comma"] | Iterable[Literal["point", "comma"]] | None
    outcome_id: str | Iterable[str] | None
    outcome_match: str | Iterable[str] | None
    outcome_time: str | Iterable[str] | None
    outcome_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | Iterable[Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"]] | None
    outcome_where: Pairs | None
    outcome_sum_rows: bool | None
    outcome_mean_rows: bool | None
    outcome_name: str | Iterable[str] | None
    outcome_unit: str | Iterable[str] | None
    outcome_layout: Literal["wide", "long", "areas-in-columns", "single"] | Iterable[Literal["wide", "long", "areas-in-columns", "single"]] | None
    outcome_value: str | Iterable[str] | None
    outcome_count_rows: bool | None
    outcome_suppressed_below: int | Iterable[int] | None
    outcome_new_counts: bool | None
    outcome_rolling: int | Iterable[int] | None
    outcome_per_100k: bool | None
    outcome_log: bool | None
    lookup_id: str | Iterable[str] | None
    lookup_match: str | Iterable[str] | None
    population_encoding: str | None
    population_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    population_header_row: int | None
    population_decimal: Literal["point", "comma"] | None
    population_id: str | Iterable[str] | None
    population_match: str | Iterable[str] | None
    population_time: str | Iterable[str] | None
    population_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    population_where: Pairs | None
    population_sum_rows: bool | None
    population_mean_rows: bool | None
    population_value: str | None
    covariates_encoding: str | None
    covariates_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    covariates_header_row: int | None
    covariates_decimal: Literal["point", "comma"] | None
    covariates_id: str | Iterable[str] | None
    covariates_match: str | Iterable[str] | None
    covariates_time: str | Iterable[str] | None
    covariates_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    covariates_where: Pairs | None
    covariates_sum_rows: bool | None
    covariates_mean_rows: bool | None
    expected_encoding: str | None
    expected_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    expected_header_row: int | None
    expected_decimal: Literal["point", "comma"] | None
    expected_id: str | Iterable[str] | None
    expected_match: str | Iterable[str] | None
    expected_time: str | Iterable[str] | None
    expected_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    expected_where: Pairs | None
    expected_sum_rows: bool | None
    expected_mean_rows: bool | None
    expected_value: str | None
    cutoff: float | None
    exact_order: bool | None
    snap: float | None
    weights_values: Literal["weights", "distances", "links"] | None
    weights_ids: Literal["ids", "rows"] | None
    islands: Literal["keep", "link", "drop"] | None

class DelayedEffectsKeywords(TypedDict, total=False):
    areas_layer: str | None
    crs: str | None
    areas_id: str | None
    areas_name: str | None
    latitude: str | None
    longitude: str | None
    areas_encoding: str | None
    areas_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    areas_decimal: Literal["point", "comma"] | None
    lookup: Table | None
    expected: Table | None
    summary: Literal["mean", "sum", "last", "change"] | None
    test: Window | None
    where: Pairs | None
    same_area: Pairs | None
    gaps: Literal["interpolate", "zero", "drop"] | None
    leave_out: Literal["falling", "frozen", "all-zero"] | Iterable[Literal["falling", "frozen", "all-zero"]] | None
    count_total: Literal["sum", "rise", "year-to-date"] | None
    frozen_unknown: bool | None
    strata: str | Iterable[str] | None
    covariate: str | Iterable[str] | None
    category: str | Iterable[str] | None
    sheet: str | Iterable[str] | None
    encoding: str | None
    separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    decimal: Literal["point", "comma"] | None
    time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    sum_rows: bool | None
    mean_rows: bool | None
    count_rows: bool | None
    suppressed_below: int | None
    per_100k: bool | None
    curves_sheet: str | Iterable[str] | None
    curves_encoding: str | Iterable[str] | None
    curves_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | Iterable[Literal["comma", "semicolon", "tab", "bar", "space"]] | None
    curves_header_row: int | Iterable[int] | None
    curves_decimal: Literal["point", "comma"] | Iterable[Literal["point", "comma"]] | None
    curves_id: str | Iterable[str] | None
    curves_match: str | Iterable[str] | None
    curves_time: str | Iterable[str] | None
    curves_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | Iterable[Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"]] | None
    curves_where: Pairs | None
    curves_sum_rows: bool | None
    curves_mean_rows: bool | None
    curves_name: str | Iterable[str] | None
    curves_unit: str | Iterable[str] | None
    curves_layout: Literal["wide", "long", "areas-in-columns", "single"] | Iterable[Literal["wide", "long", "areas-in-columns", "single"]] | None
    curves_value: str | Iterable[str] | None
    curves_count_rows: bool | None
    curves_suppressed_below: int | Iterable[int] | None
    curves_new_counts: bool | None
    curves_rolling: int | Iterable[int] | None
    curves_per_100k: bool | None
    curves_log: bool | None
    curves_every: Literal["week", "month"] | Iterable[Literal["week", "month"]] | None
    curves_every_by: Literal["sum", "mean"] | Iterable[Literal["sum", "mean"]] | None
    outcome_sheet: str | Iterable[str] | None
    outcome_encoding: str | Iterable[str] | None
    outcome_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | Iterable[Literal["comma", "semicolon", "tab", "bar", "space"]] | None
    outcome_header_row: int | Iterable[int] | None
    outcome_decimal: Literal["point", "comma"] | Iterable[Literal["point", "comma"]] | None
    outcome_id: str | Iterable[str] | None
    outcome_match: str | Iterable[str] | None
    outcome_time: str | Iterable[str] | None
    outcome_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | Iterable[Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"]] | None
    outcome_where: Pairs | None
    outcome_sum_rows: bool | None
    outcome_mean_rows: bool | None
    outcome_name: str | Iterable[str] | None
    outcome_unit: str | Iterable[str] | None
    outcome_layout: Literal["wide", "long", "areas-in-columns", "single"] | Iterable[Literal["wide", "long", "areas-in-columns", "single"]] | None
    outcome_value: str | Iterable[str] | None
    outcome_count_rows: bool | None
    outcome_suppressed_below: int | Iterable[int] | None
    outcome_new_counts: bool | None
    outcome_rolling: int | Iterable[int] | None
    outcome_per_100k: bool | None
    outcome_log: bool | None
    lookup_id: str | Iterable[str] | None
    lookup_match: str | Iterable[str] | None
    population_encoding: str | None
    population_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    population_header_row: int | None
    population_decimal: Literal["point", "comma"] | None
    population_id: str | Iterable[str] | None
    population_match: str | Iterable[str] | None
    population_time: str | Iterable[str] | None
    population_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    population_where: Pairs | None
    population_sum_rows: bool | None
    population_mean_rows: bool | None
    population_value: str | None
    covariates_encoding: str | None
    covariates_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    covariates_header_row: int | None
    covariates_decimal: Literal["point", "comma"] | None
    covariates_id: str | Iterable[str] | None
    covariates_match: str | Iterable[str] | None
    covariates_time: str | Iterable[str] | None
    covariates_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    covariates_where: Pairs | None
    covariates_sum_rows: bool | None
    covariates_mean_rows: bool | None
    expected_encoding: str | None
    expected_separator: Literal["comma", "semicolon", "tab", "bar", "space"] | None
    expected_header_row: int | None
    expected_decimal: Literal["point", "comma"] | None
    expected_id: str | Iterable[str] | None
    expected_match: str | Iterable[str] | None
    expected_time: str | Iterable[str] | None
    expected_time_format: Literal["day-first", "month-first", "year-first", "iso-weeks", "mmwr-weeks", "months", "spreadsheet-days", "numbers"] | None
    expected_where: Pairs | None
    expected_sum_rows: bool | None
    expected_mean_rows: bool | None
    expected_value: str | None
    cutoff: float | None
    exact_order: bool | None
    snap: float | None
    weights_values: Literal["weights", "distances", "links"] | None
    weights_ids: Literal["ids", "rows"] | None
    islands: Literal["keep", "link", "drop"] | None
    knots: float | Iterable[float] | str | None
    reference: float | None
    family: Literal["counts", "normal"] | None
    time_step: Literal["week", "month"] | None
    log_rates: bool | None
    week_dates: Literal["first", "last"] | None
