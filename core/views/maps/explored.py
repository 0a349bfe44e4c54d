"""The maps of the Explore page, as the settings choose them."""

from dataclasses import replace

import numpy as np
import pandas as pd

from ...analysis import Analysis
from ...analysis.clusters import Clusters, chosen_variable
from ...analysis.variables import MEASURE_WORDS, MappedVariable, time_labels
from ...base.arrays import Floats, Mask, digest
from ...preparing.matching.report import NOT_CHOSEN
from ...statistics.corrections import CORRECTION_NAMES
from ...statistics.statistic import NO_NEIGHBOURS, NOT_SIGNIFICANT
from ...study import Areas
from .animation import Animation, frame_positions
from .layers import Layer, Scale, category_layer, make_scale
from .palettes import NEUTRAL

UNMARKED_COLOURS = {NOT_SIGNIFICANT: NEUTRAL, NO_NEIGHBOURS: "#6b6b6b"}
SIGNIFICANCE_COLOURS = {0.0001: "#00582a", 0.001: "#238b45", 0.01: "#74c476", 1.0: "#c7e9c0"}
WINDOW_NAMES = {"train": "Training window", "test": "Test window"}


def mapped_areas(analysis: Analysis) -> Areas:
    """The study's areas, and those among them that were left out, to be drawn as "no data"."""
    studied, report = analysis.loaded().study.areas, analysis.loaded().report

    def compute() -> Areas:
        every = report.areas
        nearby = (report.status != NOT_CHOSEN).to_numpy() & _within(every.lat, studied.lat)
        # Longitudes are counted from one of the study's, in case it spans the antimeridian.
        east = ((areas.lon - studied.lon[0] + 180) % 360 for areas in (every, studied))
        return every.subset(every.ids[(nearby & _within(*east)) | every.ids.isin(studied.ids)])

    key = (analysis.settings.data.digest, studied.digest)
    return analysis.cache.get("mapped areas", key, compute, keep=1)


def _within(values: Floats, extent: Floats) -> Mask:
    margin = 0.05 * np.ptp(extent) if np.ptp(extent) < 100 else np.inf  # The world is drawn whole.
    return (values >= extent.min() - margin) & (values <= extent.max() + margin)


def mapped_variables(analysis: Analysis) -> list[MappedVariable]:
    """The chosen variable and what is shown beside it, from left to right."""
    variable, beside = chosen_variable(analysis), second_map(analysis)
    if beside == "window":
        return [variable.changed(window=window) for window in WINDOW_NAMES]
    if beside == "nothing":
        return [variable]
    other = "curve-mean" if variable.choices.variable == "outcome" else "outcome"
    return [variable, chosen_variable(analysis, variable=other)]


def second_map_options(analysis: Analysis) -> list[str]:
    study = analysis.study()
    offered = {"window": study.test is not None, "variable": bool(study.train.curves)}
    return [*filter(offered.get, offered), "nothing"]


def second_map(analysis: Analysis) -> str:
    """What the second map shows: the setting if the study allows it, else the first option."""
    options, wanted = second_map_options(analysis), analysis.settings.maps.beside
    return wanted if wanted in options else options[0]


def variable_maps(analysis: Analysis) -> list[Layer | Animation]:
    """The maps of `mapped_variables`. The windows of one variable share a scale."""
    variables = mapped_variables(analysis)
    groups = [variables] if second_map(analysis) == "window" else [[one] for one in variables]
    maps: list[Layer | Animation] = []
    for group in groups:
        maps += _animations(analysis, group) if group[0].at_one_time else _layers(analysis, group)
    return maps


def outcome_animation(analysis: Analysis) -> Animation | None:
    """The outcome's series, to play beside the curve's. None if their times cannot be matched."""
    variable = chosen_variable(analysis)
    series = variable.period.series
    if not variable.at_one_time or series is None:
        return None
    times = variable.curves.times[frame_positions(variable.curves)]
    if isinstance(times, pd.DatetimeIndex) != isinstance(series.columns, pd.DatetimeIndex):
        return None
    outcome = chosen_variable(analysis, variable="outcome")

    def compute() -> Animation:
        # Each frame has the outcome's latest time, as its steps may be longer than the curve's.
        latest = series.columns.get_indexer(times, method="pad")
        values = np.where(latest < 0, np.nan, series.to_numpy()[:, latest])
        frames = np.where(
            np.isnan(values), np.nan, outcome.in_chosen_measure(np.nan_to_num(values))
        ).T
        given = analysis.loaded().settled.at("outcome")
        rates = given.per_100k and not variable.study.kind.is_count
        title = given.name + MEASURE_WORDS["rate" if rates else outcome.choices.measure]
        labels = time_labels(series.columns[latest.clip(0)])
        return Animation(title, series.index, labels, frames, _scale(analysis, frames))

    settings = analysis.settings
    which = (outcome.choices.window, outcome.choices.measure, variable.choices.curve)
    key = (settings.data.digest, variable.study.areas.digest, *which, settings.maps)
    return analysis.cache.get("outcome animation", key, compute)


def variable_layers(analysis: Analysis) -> list[Layer]:
    """`variable_maps` for print: an animation is replaced by its map at the chosen time."""
    pairs = zip(variable_maps(analysis), mapped_variables(analysis), strict=True)
    return [
        one.scale.layer(variable.values(), one.title, variable.when)
        if isinstance(one, Animation)
        else one
        for one, variable in pairs
    ]


def _layers(analysis: Analysis, variables: list[MappedVariable]) -> list[Layer]:
    columns = [variable.values() for variable in variables]
    scale = _scale(analysis, np.concatenate(columns))
    return [
        scale.layer(values, variable.title, _window_text(variable))
        for variable, values in zip(variables, columns, strict=True)
    ]


def _window_text(variable: MappedVariable) -> str:
    if variable.study.test is None:
        return variable.when
    return ", ".join(filter(None, [WINDOW_NAMES[variable.choices.window], variable.when]))


def _animations(analysis: Analysis, variables: list[MappedVariable]) -> list[Animation]:
    def compute() -> list[Animation]:
        shown = frame_positions(variables[0].curves)
        arrays = [one.in_chosen_measure(one.curves.values[:, shown]).T for one in variables]
        scale = _scale(analysis, np.concatenate([frames.ravel() for frames in arrays]))
        return [
            Animation(one.title, one.study.ids, time_labels(one.curves.times[shown]), frames, scale)
            for one, frames in zip(variables, arrays, strict=True)
        ]

    settings = analysis.settings
    which = [(one.choices.window, one.choices.curve, one.choices.measure) for one in variables]
    look = (settings.maps.scheme, settings.maps.classes, settings.maps.palette)
    key = (settings.data.digest, variables[0].study.areas.digest, *which, look)
    return analysis.cache.get("animations", key, compute)


def _scale(analysis: Analysis, values: Floats) -> Scale:
    maps = analysis.settings.maps
    look = (maps.scheme, maps.classes, maps.palette)
    key = (digest(values), look)
    return analysis.cache.get("scale", key, lambda: make_scale(values, *look), keep=16)


def cluster_layer(tested: Clusters) -> Layer:
    statistic = tested.result.statistic
    colours = {name: kind.colour for name, kind in statistic.kinds.items()}
    return _local_layer(
        tested, tested.result.local["cluster"], "Clusters", colours, statistic.symbol
    )


def significance_layer(tested: Clusters) -> Layer:
    """The areas that pass the correction, shaded by their unadjusted p."""
    local, level = tested.result.local, tested.result.level
    labels = local["cluster"].astype(str)
    passes = labels.isin(tested.result.statistic.kinds)
    min_p = 2 / (tested.result.permutations + 1)
    bands = {min(p, level): colour for p, colour in reversed(SIGNIFICANCE_COLOURS.items())}
    colours = {}
    for p in sorted((p for p in bands if p >= min_p), reverse=True):
        colours[f"p ≤ {p:g}"] = bands[p]
        labels = labels.mask(passes & (local["p"] <= p), f"p ≤ {p:g}")
    return _local_layer(tested, labels, "Significance", colours, "p")


def _local_layer(
    tested: Clusters, labels: pd.Series, what: str, colours: dict[str, str], column: str
) -> Layer:
    result, colours = tested.result, colours | UNMARKED_COLOURS
    if not result.islands.any():
        del colours[NO_NEIGHBOURS]
    rule = "no correction," if result.correction == "none" else CORRECTION_NAMES[result.correction]
    rule = rule.lower() if result.correction == "fdr" else rule
    subtitle = f"{tested.variable.when}; {rule} at {result.level:g}".lstrip("; ")
    layer = category_layer(labels, f"{what}: {tested.title}", colours, subtitle=subtitle)
    return replace(layer, values=result.local[column], value_name=f"{column} =")
