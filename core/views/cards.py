"""A card for each method, with its headline numbers, as HTML."""

from html import escape

from ..analysis import Analysis
from ..models.forms.form import Fit
from ..models.methods import METHODS, Method, in_rows
from ..models.uncertainty import Uncertainty


def cards_html(analysis: Analysis) -> str:
    rows = in_rows(analysis.settings.model.methods)
    return "".join(
        f'<div class="cards">{"".join(_card(analysis, METHODS[n]) for n in row)}</div>'
        for row in rows
    )


def _card(analysis: Analysis, method: Method) -> str:
    fits, origin = analysis.fits(), "" if method.in_paper else " · CurveMap's own"
    heading = f'{escape(method.name)} <span class="quiet">{escape(method.summary)}{origin}</span>'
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
