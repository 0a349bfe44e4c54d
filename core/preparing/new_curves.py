"""Curves to predict from, prepared as the study's own were."""

from dataclasses import dataclass
from functools import partial

import pandas as pd

from ..base.cache import Cache
from ..base.errors import ChoiceNeeded, CurveMapError
from ..base.progress import Progress, silent
from ..base.text import count_noun, join_words
from ..settings.data import ColumnSettings, DataSettings, NewDataSettings, SeriesSettings
from ..study import Areas, Curves
from .assembly import Assembly
from .columns import covariate_frame
from .counts.periods import expected_counts
from .files import PREPARING, Files, pointed_at
from .load import load_study
from .transforming.windows import aligned, whole_window

ROOT = "new_data"
_WINDOW = f"{ROOT}.window"
_MIN_AREAS = 2


@dataclass(frozen=True, eq=False)
class NewCurves:
    areas: Areas
    curves: tuple[Curves, ...]
    """One for each of the study's curves, on the same `t`."""
    covariates: pd.DataFrame
    """The study's columns, with the study's categories."""
    notices: tuple[str, ...]
    expected: pd.Series | None = None
    """For a study of counts: the expected counts of these areas, at the training rates."""


def new_files(
    settled: DataSettings, new: NewDataSettings, cache: Cache, progress: Progress = silent
) -> Files:
    """The new files, with what they take over from the study's settled settings."""
    has_areas = bool(new.areas.files or new.areas.built_in)
    data = DataSettings(
        areas=new.areas if has_areas else settled.areas,
        curves=new.curves,
        gaps=new.gaps,
        strata=settled.strata,
        lookup=None if has_areas else settled.lookup,
        matches=settled.matches,
    )
    files = Files(data, cache, progress, ROOT)
    curves = tuple(
        _like(files, given, trained, settled, f"{ROOT}.curves.{number}")
        for number, (given, trained) in enumerate(zip(new.curves, settled.curves, strict=False))
    )
    return Files(data.model_copy(update={"curves": curves}), cache, progress, ROOT)


def _like(
    files: Files, given: SeriesSettings, trained: SeriesSettings, study: DataSettings, path: str
) -> SeriesSettings:
    """The study's preparation always; its variable and filters where the new file has them."""
    table = files.table(given, path)
    update = {name: getattr(trained, name) for name in PREPARING}
    if given.value_column is None and trained.value_column and table.find(trained.value_column):
        update["value_column"] = trained.value_column
    if given.suppressed_below is None:
        update["suppressed_below"] = trained.suppressed_below
    if not (given.where or given.sum_rows or given.mean_rows or given.count_rows):
        # Filters that choose areas are not taken over: the new curves may be of other areas.
        picks_rows = files.matched(given, path).picks_rows
        update["where"] = tuple(f for f in trained.where + study.where if picks_rows(f.column))
        update |= {name: getattr(trained, name) for name in ("sum_rows", "mean_rows", "count_rows")}
    return given.model_copy(update=update)


def load_new_curves(
    data: DataSettings, new: NewDataSettings, cache: Cache, progress: Progress = silent
) -> NewCurves:
    key = (data.digest, new.digest)
    return cache.get("new curves", key, lambda: _load(data, new, cache, progress), keep=1)


def _load(data: DataSettings, new: NewDataSettings, cache: Cache, progress: Progress) -> NewCurves:
    loaded = cache.get("loaded", data.digest, lambda: load_study(data, cache, progress))
    settled, study = loaded.settled, loaded.study
    if not new.curves or len(new.curves) != len(settled.curves):
        wanted = join_words(curves.name for curves in settled.curves) or "curves"
        raise CurveMapError(
            f"A prediction needs new curves of {wanted}, and "
            f"{count_noun(len(new.curves), 'file is', 'files are')} loaded. Load one for each."
        )
    files = new_files(settled, new, cache, progress)

    column = partial(_column, files, new, settled)
    expected = settled.expected if data.counts else None
    needs_people = any(c.per_100k for c in settled.curves) or (data.counts and expected is None)
    columns = {
        "counts": data.counts,
        "expected": expected and column(expected),
        "population": column(settled.population) if settled.population and needs_people else None,
        "covariates": tuple(map(column, settled.covariates)),
        "gaps": new.gaps or data.gaps,
    }
    assembly = Assembly(Files(files.data.model_copy(update=columns), cache, progress, ROOT))
    variables = [assembly.add(c, path) for path, c in files.main_tables().items()]
    for variable in variables:
        variable.cut({_WINDOW: new.window})
    times = variables[0].times(_WINDOW)
    window = new.window or (None if times is None else whole_window(times))
    try:
        assembly.add_columns(new.window)
    except ChoiceNeeded as question:
        raise CurveMapError(
            "The new areas lack the population or a covariate of the model, or their expected "
            f"counts. {question} An extra table with those columns can be loaded beside the new "
            "curves."
        ) from question
    for number, covariate in enumerate(assembly.covariates):
        trained = study.covariates.iloc[:, number]
        if isinstance(trained.dtype, pd.CategoricalDtype):
            known = covariate.values.isin(trained.cat.categories).to_numpy()
            reason = f"A category of {trained.name} that the model has not seen"
            assembly.inclusion.keep(known, reason)
    kept = assembly.complete(_MIN_AREAS)
    areas = assembly.area_index.areas.subset(assembly.area_index.areas.ids[kept])

    curves, remarks = [], []
    for variable, trained_curves in zip(variables, study.train.curves, strict=True):
        fresh = variable.curves(_WINDOW, kept, areas.ids, assembly.population)
        laid_over, notices = aligned(fresh, trained_curves, "new window", _WINDOW)
        curves.append(laid_over)
        remarks += notices
    covariates = covariate_frame(assembly.covariates, areas.ids, ROOT)
    covariates.columns = study.covariates.columns
    for name in study.covariates.select_dtypes("category"):
        categories = study.covariates[name].cat.categories
        covariates[name] = covariates[name].cat.set_categories(categories)
    counts = None
    if loaded.rates is not None:
        stretch = variables[0].window_length(_WINDOW) / loaded.curve_window_length
        values = expected_counts(assembly, loaded.rates, window, stretch, kept)
        counts = pd.Series(values, areas.ids, name="expected")
    said = assembly.notices(assembly.report(), *remarks)
    return NewCurves(areas, tuple(curves), covariates, said, counts)


def _column(
    files: Files, new: NewDataSettings, settled: DataSettings, trained: ColumnSettings
) -> ColumnSettings:
    """From the extra table, else from the new files, else from where the study took it."""
    name = trained.column or ""
    # The study's shared filters chose this table's rows, as with sex = Total.
    filters = Files(settled, files.cache).row_filters(trained, "data.population")
    trained = trained.model_copy(update={"where": trained.where + filters})
    wanted = {"column": name, "kind": trained.kind}
    if new.extra is not None and files.table(new.extra, f"{ROOT}.extra").find(name):
        return ColumnSettings(**dict(new.extra) | wanted)
    for path, choices in files.main_tables().items():
        if files.table(choices, path).find(name):
            return pointed_at(ColumnSettings(**wanted), choices, adds_up=trained.sum_rows)
    if trained.file is None:
        return ColumnSettings(**wanted)
    if files.data.areas != settled.areas:
        fresh = trained.model_copy(update={"area_columns": ()})
        return ColumnSettings(**wanted) if files.area_file()[1].find(name) else fresh
    return trained
