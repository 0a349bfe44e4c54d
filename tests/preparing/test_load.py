import json

import numpy as np
import pandas as pd
import pytest

from core.base.cache import Cache
from core.base.errors import CurveMapError
from core.preparing import files
from core.preparing.load import load_study
from core.preparing.new_curves import load_new_curves
from core.settings.areas import AreaSettings
from core.settings.data import ColumnSettings, DataSettings, NewDataSettings, TableSettings, Window
from tests.table_files import (
    DAYS,
    IDS,
    VALUES,
    file,
    load,
    long,
    points,
    series,
    settings,
    wide,
)

PEOPLE = 1000 * np.arange(1, 15)
LATER = (DAYS + pd.Timedelta(days=400)).strftime("%F")


def test_what_is_missing_is_named():
    with pytest.raises(CurveMapError, match="areas, curves and outcome"):
        load_study(DataSettings(), Cache())
    with pytest.raises(CurveMapError, match="Still to load: the outcome"):
        load_study(settings().changed("outcome", None), Cache())


def test_curves_are_optional():
    study = load_study(settings().changed("curves", ()), Cache()).study
    assert study.train.curves == ()
    np.testing.assert_allclose(study.train.outcome, VALUES.mean(axis=1))


def test_several_curves_share_their_areas():
    data = settings().changed("curves", (series(wide()), series(long(-VALUES[1:], ids=IDS[1:]))))
    first, second = load_study(data, Cache()).study.train.curves
    np.testing.assert_array_equal(first.values, VALUES[1:])
    np.testing.assert_array_equal(second.values, -VALUES[1:])


def test_a_new_window_or_summary_reads_and_reshapes_nothing(monkeypatch):
    data, cache = settings(wide(), long()), Cache()
    load_study(data, cache)
    for name in ("read_table", "read_areas", "find_join", "read_series"):
        monkeypatch.delattr(files, name)
    changed = data.changed("train", Window(start="2021-02-04")).changed("summary", "last")
    study = load_study(changed.changed("curves.0.log", True), cache).study
    np.testing.assert_allclose(study.train.curves[0].values, np.log1p(VALUES[:, 10:]))


def test_settled_guesses_survive_json():
    content = long(times=DAYS.strftime("%d/%m/%Y")).to_csv(sep=";", decimal=",", index=False)
    settled = load(content).settled
    curves = settled.curves[0]
    guesses = (curves.layout, curves.time_format, curves.decimal, curves.id_columns)
    assert guesses == ("long", "day-first", "comma", ("id",))
    contents = {source.sha256: source.content for source in (curves.file, *settled.areas.files)}
    dumped = json.loads(settled.model_dump_json())
    assert DataSettings.model_validate(dumped, context={"contents": contents}) == settled


def study_with_rates():
    return settings(
        series(wide(), per_100k=True, rolling=3),
        areas=points(population=PEOPLE, kind=["a", "b"] * 7),
        covariates=(ColumnSettings(column="kind"),),
    )


def test_new_curves_are_prepared_as_the_training_curves():
    data, cache = study_with_rates(), Cache()
    trained = load_study(data, cache).study
    new = load_new_curves(data, NewDataSettings(curves=(series(long(2 * VALUES, LATER)),)), cache)
    np.testing.assert_allclose(new.curves[0].values, 2 * trained.train.curves[0].values)
    assert list(new.curves[0].t) == list(trained.train.curves[0].t)
    pd.testing.assert_frame_equal(new.covariates, trained.covariates)


@pytest.mark.parametrize("has_extra_table", [False, True])
def test_new_curves_on_other_areas(has_extra_table):
    ids = ["N1", "N2", "N3", "N4"]
    columns = {"population": 100_000, "kind": ["b", "b", "b", "unseen"]}
    areas = points(ids) if has_extra_table else points(ids, **columns)
    extra = TableSettings(file=file(pd.DataFrame({"id": ids, **columns})))
    new = NewDataSettings(
        areas=AreaSettings(files=(file(areas),)),
        curves=(series(wide(np.full((4, 20), 7), LATER, ids)),),
        extra=extra if has_extra_table else None,
    )
    found = load_new_curves(study_with_rates(), new, Cache())
    assert list(found.areas.ids) == ids[:3]
    np.testing.assert_allclose(found.curves[0].values, 7)
    assert list(found.covariates["kind"].cat.categories) == ["a", "b"]
    assert "has not seen" in " ".join(found.notices)


def test_new_curves_need_the_length_of_the_training_window():
    days = pd.date_range("2022", periods=40).strftime("%F")
    new = NewDataSettings(curves=(series(wide(np.tile(VALUES, 2), days)),))
    with pytest.raises(CurveMapError, match="same length"):
        load_new_curves(settings(), new, Cache())
    found = load_new_curves(settings(), new.changed("window", Window(start=days[20])), Cache())
    np.testing.assert_array_equal(found.curves[0].values, VALUES)


def test_new_areas_without_the_covariates():
    ids = ["N1", "N2", "N3"]
    areas = AreaSettings(files=(file(points(ids)),))
    new = NewDataSettings(areas=areas, curves=(series(wide(VALUES[:3], ids=ids)),))
    with pytest.raises(CurveMapError, match="lack the population or a covariate"):
        load_new_curves(study_with_rates(), new, Cache())
