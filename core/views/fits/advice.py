"""What users are told about the fits, with the change of settings that answers each point."""

import numpy as np

from ...analysis import Analysis
from ...analysis.fit_checks import error_form_lead, has_alike_residuals
from ...base.notices import Notice, Remedy, warning
from ...base.text import format_number, join_words
from ...models.evaluation.forecast import held_notices
from ...models.forms.cautions import NEAR_NEIGHBOURS
from ...models.forms.error import ERROR
from ...weights.neighbours import has_few_neighbours, is_widely_spread
from .finding import leading_method, variable_names
from .sentences import cautions

CLEAR_AIC_LEAD = 4
SKEWED = 10
"""A curve is skewed where its largest value is this many times its upper quartile."""


def fit_notices(analysis: Analysis) -> list[Notice]:
    """Why the fits, or their predictions of the test window, may mislead."""
    fits, study = analysis.fits(), analysis.study()
    notices = [*cautions(fits, analysis.progress), *_alike_residuals(analysis)]
    if study.test:
        remedy = next((offer.remedy for offer in logarithm_offers(analysis)), None)
        what = "test window's curves"
        notices += held_notices(fits, study.test.curves, study.areas.named, what, remedy)
    return notices


def _alike_residuals(analysis: Analysis) -> list[Notice]:
    """Of the method that the finding comes from, or without one of every method."""
    models, leading = analysis.fits().models, leading_method(analysis.fits())
    checked = [leading] if leading else list(models)
    if not (names := [name for name in checked if has_alike_residuals(analysis, models[name].fit)]):
        return []
    is_near = has_few_neighbours(analysis.settings.weights)
    is_near = is_near and not is_widely_spread(analysis.weights())
    cure = "Another form or a missing covariate" if is_near else "Near neighbours as the weights"
    text = (
        f"{join_words(names, len(names))}: what is left unexplained is still alike in nearby "
        f"areas, so the intervals are too short. {cure} may account for it."
    )
    return [warning(text, None if is_near else NEAR_NEIGHBOURS)]


def error_form_offers(analysis: Analysis) -> list[Notice]:
    """To stand beside the indirect effects."""
    form = analysis.fits().form
    if not form.has_spillover or not (lead := error_form_lead(analysis)) > CLEAR_AIC_LEAD:
        return []
    text = (
        "Do not claim the indirect effects: the error form, in which nothing spreads between "
        f"neighbours, fits clearly better (by {format_number(lead, 2)} in AIC)."
    )
    return [Notice(text, remedy=Remedy("Use the error form", {"model.form": ERROR.name}))]


def logarithm_offers(analysis: Analysis) -> list[Notice]:
    """Where risk grows exponentially with a curve, its few largest values decide the fit."""
    if not analysis.fits().form.gives_ratios:
        return []
    names, offers = variable_names(analysis)[0], []
    for number, curves in enumerate(analysis.study().train.curves):
        least, quartile, largest = np.quantile(curves.values, [0, 0.75, 1])
        choices = analysis.settings.data.curves[number]
        if largest > SKEWED * quartile and (least >= 0 or choices.new_counts) and not choices.log:
            text = f"The curves of {names[number]} are very skewed, so a few values steer the fit."
            remedy = Remedy("Take the logarithm of the curves", {f"data.curves.{number}.log": True})
            offers.append(Notice(text, remedy=remedy))
    return offers
