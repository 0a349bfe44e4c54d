"""Checks of an analysis's fits, and the maps of them."""

from itertools import cycle

import numpy as np
import pandas as pd
from plotly.colors import qualitative, unlabel_rgb

from ...analysis import Analysis
from ...base.arrays import digest
from ...models.evaluation.outliers import REGULAR, outlier_table
from ...models.fitting import Model
from ...models.forms.form import Fit
from ...models.methods import METHODS, in_rows
from ...settings.explore import MoranSettings
from ...statistics.moran import moran
from ...statistics.statistic import Autocorrelation
from ..charts.fits import KIND_COLOURS
from ..maps.layers import Layer, category_layer, make_scale

PERMUTATIONS = 999
# Paul Tol's muted scheme, with which Plotly's "Safe" begins.
REGION_COLOURS = [f"#{bytes(map(int, unlabel_rgb(rgb))).hex()}" for rgb in qualitative.Safe[:9]]


def shown_model(analysis: Analysis) -> Model:
    """The model that the user chose to examine, or another if that one failed."""
    models = analysis.fits().models
    return models.get(analysis.settings.view.model) or list(models.values())[-1]


def observed_and_modelled(
    analysis: Analysis, window: str
) -> tuple[pd.Series, dict[str, pd.Series]]:
    """Both for the areas whose outcome is known exactly."""
    is_test = window == "test" and analysis.study().test is not None
    observed, models = analysis.study().periods[is_test].observed.values, analysis.fits().models
    modelled: dict[str, pd.Series] = {
        name: model.predicted if is_test else model.fitted for name, model in models.items()
    }
    return observed, {name: values.reindex(observed.index) for name, values in modelled.items()}


def _on_one_scale(
    analysis: Analysis, columns: dict[str, pd.Series], what: str, diverging: bool
) -> list[Layer]:
    """A map for each method. The stable ones set the scale, so that they stay readable."""
    stable = [name for name in columns if analysis.fits().models[name].fit.is_stable]
    pooled = np.concatenate([columns[name] for name in stable or columns])
    notes = {name: "Unstable; it may run off the scale" for name in columns if name not in stable}
    scale = make_scale(pooled, "quantile", 7, "diverging" if diverging else "blue-green")
    return [
        scale.layer(values, f"{name} {what}", notes.get(name, ""))
        for name, values in ((name, columns[name]) for row in in_rows(columns) for name in row)
    ]


def residual_layers(analysis: Analysis, window: str = "train") -> list[Layer]:
    observed, modelled = observed_and_modelled(analysis, window)
    residuals = {name: observed - values for name, values in modelled.items()}
    return _on_one_scale(analysis, residuals, "residuals", diverging=True)


def forecast_layers(analysis: Analysis) -> list[Layer]:
    predictions = dict(analysis.forecast().predictions.filter(METHODS).items())
    return _on_one_scale(analysis, predictions, "prediction", diverging=False)


def forecast_table(analysis: Analysis) -> pd.DataFrame:
    forecast = analysis.forecast()
    return pd.concat([forecast.areas.named, forecast.predictions], axis=1).rename_axis("Id")


def outlier_layer(fit: Fit) -> Layer:
    kinds = outlier_table(fit)["kind"]
    return category_layer(kinds, f"Unusual areas under {fit.method.name}", KIND_COLOURS)


def unusual_areas(fit: Fit, names: pd.Series, everyone: bool = False) -> pd.DataFrame:
    """By id, the largest residuals first."""
    table = outlier_table(fit).assign(name=names, observed=fit.data.outcome)
    if fit.risks:
        table = table.assign(**fit.risks.table()[["observed", "expected"]])
    table = table if everyone else table[table["kind"] != REGULAR]
    headings = {
        "name": "Name",
        "kind": "Kind",
        "observed": "Outcome",
        "expected": "Expected",
        "residual": fit.form.residual_label,
        "distance": "Score distance",
        "weight": "Robust weight",
        "component_weight": "Weight in the components",
    }
    table = table.sort_values("residual", key=abs, ascending=False, kind="stable")
    return table.filter(headings).rename(columns=headings).rename_axis("Id")


def innovation_moran(analysis: Analysis, fit: Fit) -> Autocorrelation:
    """Moran's I of the residuals: the clustering that the model leaves unexplained."""
    weights = analysis.weights()
    innovations = pd.Series(fit.residuals, weights.ids, name="The innovation")
    settings = MoranSettings(permutations=PERMUTATIONS, seed=analysis.settings.moran.seed)
    key = (digest(fit.residuals), analysis.settings.weights.digest, settings.seed)
    return analysis.cache.get(
        "innovation moran",
        key,
        lambda: moran(innovations, weights, settings, analysis.progress),
        keep=4,
    )


def region_layer(blocks: pd.Series) -> Layer:
    colours = dict(zip(map(str, sorted(blocks.unique())), cycle(REGION_COLOURS)))
    return category_layer(blocks.astype(str), "Regions held out in turn", colours)
