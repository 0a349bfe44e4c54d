"""A card for each method, with its headline numbers, as HTML."""

from html import escape

from ...analysis import Analysis
from ...models.fitting import Fits
from ...models.forms.form import COMPONENTS, Fit
from ...models.methods import METHODS, Method, in_rows
from ...models.uncertainty import Uncertainty


def cards_html(analysis: Analysis) -> str:
    rows = in_rows(analysis.settings.model.methods)
    return "".join(
        f'<div class="cards">{"".join(_card(analysis, METHODS[n]) for n in row)}</div>'
        for row in rows
    )


def cards_key(fits: Fits) -> str:
    """What the symbols on the cards mean."""
    spatial, scale = fits.form.spatial.symbol, fits.form.scale.symbol
    meanings = (
        [
            f"{scale} is how much the risk varies for reasons that the model lacks",
            f"{spatial} is the share of that variation which neighbours have in common",
        ]
        if fits.form.gives_ratios
        else [
            f"{spatial} is how closely an area follows its neighbours: 0 is not at all",
            f"{scale} is the typical size of what is left unexplained",
        ]
    )
    if any(model.fit.design.components for model in fits.models.values()):
        meanings.append(f"{COMPONENTS.symbol} is the number of shapes that sum up each curve")
    return f"{'. '.join(meanings)}."


def _card(analysis: Analysis, method: Method) -> str:
    fits, origin = analysis.fits(), "" if method.in_paper else " · CurveMap's own"
    words = method.full_name[0].upper() + method.full_name[1:]
    heading = f'{escape(method.name)} <span class="quiet">{escape(words)}{origin}</span>'
    if model := fits.models.get(method.name):
        lines = _numbers(model.fit, analysis.uncertainties()[method.name])
    else:
        lines = [("trouble", "Not fitted"), ("quiet", escape(fits.failures[method.name]))]
    body = " ".join(f'<span class="{look}">{text}</span>' for look, text in lines)
    body = f'<div class="name">{heading}</div>{body}'
    return f'<div class="card" style="border-top-color:{method.colour}">{body}</div>'


def _numbers(fit: Fit, uncertainty: Uncertainty) -> list[tuple[str, str]]:
    first, *others = (f"{one.symbol} = {one.text(x)}" for one, x in fit.parameters.items())
    se, low, high = fit.spatial_interval(uncertainty).values()
    interval = f"95%: {low:.3f} to {high:.3f}" if se >= 0 else "No interval"
    state = "converged" if fit.converged else '<span class="trouble">not converged</span>'
    first, interval = (text.replace("-", "−") for text in (first, interval))
    return [("rho", first), ("quiet", interval), ("rest", " · ".join([*others, state]))]
