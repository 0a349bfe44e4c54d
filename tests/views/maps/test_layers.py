import numpy as np
import pandas as pd
import pytest

from core.views.maps.classes import class_breaks
from core.views.maps.layers import NO_DATA, category_layer, make_scale, value_layer

SCHEMES = ["quantile", "natural-breaks", "equal-interval", "box"]
SKEWED = np.exp(np.random.default_rng(0).normal(8, 1.6, 300))


def series(values):
    return pd.Series(values, [f"a{number}" for number in range(len(values))], dtype=float)


def layer_of(values, scheme, classes, palette="blue-green"):
    return make_scale(values, scheme, classes, palette).layer(values, "")


@pytest.mark.filterwarnings("ignore:Numba")
@pytest.mark.parametrize("scheme", SCHEMES)
def test_classes_are_those_of_mapclassify(scheme):
    import mapclassify

    theirs = {
        "quantile": lambda: mapclassify.Quantiles(SKEWED, k=5),
        "natural-breaks": lambda: mapclassify.FisherJenks(SKEWED, k=5),
        "equal-interval": lambda: mapclassify.EqualInterval(SKEWED, k=5),
        "box": lambda: mapclassify.BoxPlot(SKEWED),
    }[scheme]()
    assert list(layer_of(series(SKEWED), scheme, 5).classes) == list(theirs.yb)


def test_the_default_fills_every_class_on_skewed_counts():
    counts = value_layer(series([*SKEWED, 1e9]), "").classes.value_counts()
    assert list(counts) == [43] * 7


def test_many_zeros_take_one_class_and_leave_the_rest():
    layer = value_layer(series([0] * 900 + list(range(1, 61))), "")
    assert layer.labels[0] == "≤ 0"
    assert list(layer.classes.value_counts().sort_index()) == [900, *[10] * 6]


@pytest.mark.parametrize("scheme", SCHEMES[:3])
@pytest.mark.parametrize("classes", range(2, 10))
def test_diverging_classes_mirror_about_zero(scheme, classes):
    values = series([*SKEWED[:60], *-SKEWED[:60] / 3])
    layer = layer_of(values, scheme, classes, "diverging")
    mirrored = layer_of(-values, scheme, classes, "diverging")
    assert len(layer.colours) == classes
    assert layer.ticks == mirrored.ticks
    assert [t.lstrip("−") for t in layer.ticks] == [t.lstrip("−") for t in layer.ticks[::-1]]


@pytest.mark.parametrize("scheme", SCHEMES)
@pytest.mark.parametrize("diverging", [False, True])
@pytest.mark.parametrize("values", [[], [np.nan], [0, 0], [4, 4], [0, 1, 1, 1], [1] * 50 + [0]])
def test_degenerate_values_still_give_a_legend(scheme, diverging, values):
    layer = layer_of(series(values), scheme, 7, "diverging" if diverging else "blue-green")
    assert len(layer.colours) == len(layer.labels) > max(layer.classes, default=0)
    if not diverging:
        assert layer.classes.nunique() == series(values).nunique(dropna=False)


def test_layers_share_a_scale_and_its_end_classes_are_open():
    first = value_layer(series([1, 2, 3, 4]), "", classes=2)
    second = make_scale([1, 2, 3, 4], "quantile", 2, "blue-green").layer(series([-50, 50]), "")
    assert first.labels == second.labels == ("≤ 2.5", "> 2.5")
    assert list(second.classes) == [0, 1]


def test_absent_and_missing_areas_have_no_data():
    ids = pd.Index(["a2", "a1", "other", "a0"])
    numbers = value_layer(series([1, np.nan, 3]), "", classes=2)
    assert list(numbers.classes_of(ids)) == [1, NO_DATA, NO_DATA, 0]
    labels = pd.Series(["x", None, "y"], ["a0", "a1", "a2"])
    named = category_layer(labels, "", {"x": "#000000", "y": "#ffffff"})
    assert list(named.classes_of(ids)) == [1, NO_DATA, NO_DATA, 0]


def test_close_breaks_get_the_digits_to_tell_them_apart():
    assert len(set(value_layer(series(1 + SKEWED * 1e-9), "").ticks)) == 6


def test_natural_breaks_do_not_depend_on_units():
    breaks = class_breaks(SKEWED[:100], "natural-breaks", 4)
    moved = class_breaks(SKEWED[:100] * 1e-3 + 1e6, "natural-breaks", 4)
    assert moved == pytest.approx(breaks * 1e-3 + 1e6, abs=1e-6)
