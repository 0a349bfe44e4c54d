"""The rows and columns of one method's regression."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from ...base.arrays import Floats, Integers, Mask
from ...base.errors import ChoiceNeeded, CurveMapError
from ...base.text import count_noun
from ...settings.delays import ControlName
from ...study.panel import FEWEST_AREAS, Panel
from .absorbing import Absorber
from .controls import FEWEST_YEARS, SETTING, build_controls, possible_controls
from .families import CountFamily, NormalFamily
from .regression import compact_regions, separable
from .terms import CurveTerm, over_delays

FEWEST_TIMES = 6
FUTURE_TIMES = 2


@dataclass(frozen=True, eq=False)
class LaggedDesign:
    """Arrays are by area and by those of the panel's `times` that have a usable cell."""

    times: Integers
    used: Mask
    outcome: Floats
    offset: Floats | float
    is_counts: bool
    room: Floats
    """(areas, columns, times): the curves' columns, the covariates', and spare ones for checks."""
    size: int
    """How many of those columns are in use."""
    covariates: tuple[str, ...]
    """Those that the controls do not absorb."""
    absorber: Absorber
    regions: list[Integers]

    @property
    def columns(self) -> Floats:
        return self.room[:, : self.size]

    def family(self) -> NormalFamily:
        return (CountFamily if self.is_counts else NormalFamily)(
            self.outcome, self.used.astype(float)
        )

    def extended(self, columns: list[Floats], known: Mask) -> Self | None:
        """With more columns, in the spare room. None if they cannot be told from the others."""
        for number, column in enumerate(columns, self.size):
            self.room[:, number] = column[:, self.times]
        used = self.used & known[:, self.times]
        if self.is_counts:
            used &= self.absorber.controls.with_events(self.outcome * used)
        wider = replace(self, used=used, size=self.size + len(columns))
        return wider if separable(self.absorber, wider.columns, used).all() else None


def _usable(panel: Panel, max_delay: int) -> Mask:
    """The cells with an outcome, the covariates, and every curve at every delay."""
    unknown = np.zeros(panel.outcome.shape)
    for curve in panel.curves.values():
        unknown += np.isnan(curve)
    usable = over_delays(unknown, np.ones(max_delay + 1)) == 0
    usable &= np.isfinite(panel.shifted(unknown[:1], max_delay))
    for values in (panel.outcome, *panel.covariates.values()):
        usable &= np.isfinite(values)
    return usable


def _require_enough(panel: Panel, used: Mask, max_delay: int) -> None:
    times, areas = int(used.any(axis=0).sum()), int(used.any(axis=1).sum())
    if times < FEWEST_TIMES:
        raise ChoiceNeeded(
            f"Too few times: the outcome is known together with the curves' last "
            f"{count_noun(max_delay + 1, panel.unit)} at {count_noun(times, 'time')}, and at least "
            f"{FEWEST_TIMES} are needed. Choose a shorter delay or a longer window.",
            "delays.max_delay",
        )
    if areas < FEWEST_AREAS:
        raise CurveMapError(
            f"Too few areas: {areas} have an outcome to explain and curves without gaps before it, "
            f"and at least {FEWEST_AREAS} are needed. Load more areas, or choose a shorter delay."
        )


def lagged_design(panel: Panel, terms: list[CurveTerm], control: ControlName) -> LaggedDesign:
    max_delay = len(terms[0].delays) - 1
    size = sum(term.size for term in terms)
    spare = FUTURE_TIMES * terms[0].size // terms[0].delays.shape[1]
    width = size + len(panel.covariates) + spare
    used = _usable(panel, max_delay)
    _require_enough(panel, used, max_delay)
    times = np.flatnonzero(used.any(axis=0))
    if panel.is_counts:
        counts = np.where(used, panel.outcome, 0)[:, times]
        if not counts.any():
            raise CurveMapError(
                f"Every count of {panel.outcome_name} that can be used is zero. Choose a longer "
                "window, or another outcome."
            )
        controls = build_controls(control, panel.times[times], panel.unit)
        used[:, times] &= controls.with_events(counts)
        _require_enough(panel, used, max_delay)
        times = np.flatnonzero(used.any(axis=0))
    used, controls = used[:, times], build_controls(control, panel.times[times], panel.unit)
    if len(controls.blocks) < FEWEST_YEARS:
        raise ChoiceNeeded(
            f"The control by season needs {FEWEST_YEARS} years, and fewer are left once the first "
            "delays and the gaps are taken out. Choose another control, or a shorter delay.",
            SETTING,
            tuple(other for other in possible_controls(panel) if other != control),
        )

    room, filled = np.empty((len(used), width, len(times))), 0
    for term, curve in zip(terms, panel.curves.values(), strict=True):
        for part in np.moveaxis(term.basis(curve), -1, 0):
            for weights in term.delays.T:
                room[:, filled] = over_delays(part, weights)[:, times]
                filled += 1
    for values in panel.covariates.values():
        values = values[:, times]
        room[:, filled] = np.where(used, values - values[used].mean(), 0)
        filled += 1
    absorber = Absorber(controls)
    keep = separable(absorber, room[:, :filled], used)
    _require_separable(panel, terms, keep, control)
    outcome = np.where(used, panel.outcome[:, times], 0)
    centred = np.where(used, outcome - outcome[used].mean(), 0)
    if not separable(absorber, centred[:, None], used).all():
        raise ChoiceNeeded(
            f"The control by {control} accounts for all of {panel.outcome_name}, as when one "
            "series stands for every area. Choose another control, or another outcome.",
            SETTING,
            tuple(other for other in possible_controls(panel) if other != control),
        )
    covariates = tuple(
        name for name, is_kept in zip(panel.covariates, keep[size:], strict=True) if is_kept
    )
    room[:, size : size + len(covariates)] = room[:, size:filled][:, keep[size:]]

    active = np.flatnonzero(used.any(axis=1))
    regions = compact_regions(panel.areas.lon[active], panel.areas.lat[active])
    has_offset = panel.is_counts and panel.population is not None
    return LaggedDesign(
        times=times,
        used=used,
        outcome=outcome,
        offset=np.log(np.asarray(panel.population)[:, times]) if has_offset else 0.0,
        is_counts=panel.is_counts,
        room=room,
        size=size + len(covariates),
        covariates=covariates,
        absorber=absorber,
        regions=[active[region] for region in regions],
    )


def _require_separable(
    panel: Panel, terms: list[CurveTerm], keep: Mask, control: ControlName
) -> None:
    owners = np.repeat(list(panel.curves), [term.size for term in terms])
    lost = owners[~keep[: len(owners)]]
    if not len(lost):
        return
    pattern = {
        "season": "repeats itself every year, or changes only from year to year",
        "month": "does not change within a month",
        "time": "rises and falls alike in every area",
    }[control]
    also = "" if lost[0] == panel.curve_name else ", or follows from the other curves"
    others = tuple(other for other in possible_controls(panel) if other != control)
    raise ChoiceNeeded(
        f"The control by {control} leaves nothing of {lost[0]} from which to tell its delays "
        f"apart, as happens when a curve {pattern}{also}. "
        + ("Choose another control, or" if others else "Choose")
        + " a curve that varies more freely.",
        SETTING if others else "data.curves",
        others,
    )
