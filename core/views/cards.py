"""A card for each method, with its headline numbers, as HTML."""

from html import escape

from ..analysis import Analysis
from ..models.forms.form import Fit
from ..models.methods import chosen_methods
from ..models.uncertainty import Uncertainty


def cards_html(analysis: Analysis) -> str:
    fits, uncertainties, cards = analysis.fits(), analysis.uncertainties(), []
    for method in chosen_methods(fits.data.settings):
        lines = [("name", escape(method.name)), ("quiet", escape(method.summary))]
        if model := fits.models.get(method.name):
            lines += _numbers(model.fit, uncertainties[method.name])
        else:
            lines += [("trouble", "Not fitted"), ("quiet", escape(fits.failures[method.name]))]
        body = "".join(f'<div class="{look}">{text}</div>' for look, text in lines)
        cards.append(f'<div class="card" style="border-top-color:{method.colour}">{body}</div>')
    return f'<div class="cards">{"".join(cards)}</div>'


def _numbers(fit: Fit, uncertainty: Uncertainty) -> list[tuple[str, str]]:
    first, *others = (f"{one.symbol} = {one.text(x)}" for one, x in fit.parameters.items())
    se, low, high = fit.spatial_interval(uncertainty).values()
    interval = f"95%: {low:.3f} to {high:.3f}" if se >= 0 else "No interval"
    state = "converged" if fit.converged else '<span class="trouble">not converged</span>'
    first, interval = (text.replace("-", "−") for text in (first, interval))
    return [("rho", first), ("quiet", interval), ("", " · ".join([*others, state]))]
