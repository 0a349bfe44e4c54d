"""A card for each method, with its headline numbers, as HTML."""

from html import escape

from ..analysis import Analysis
from ..base.text import format_number
from ..models.cautions import rho_text
from ..models.fit import METHODS
from .charts.style import METHOD_COLOURS
from .tables import estimates


def cards_html(analysis: Analysis) -> str:
    table, cards = estimates(analysis).set_index("Method"), []
    for name, method in METHODS.items():
        lines = {"name": name, "quiet": method.summary}
        body = "".join(f'<div class="{look}">{text}</div>' for look, text in lines.items())
        if name in table.index:
            row = table.loc[name]
            interval = f"95%: {row['95% from']:.3f} to {row['95% to']:.3f}"
            interval = interval if row["Standard error"] >= 0 else "No interval"
            state = (
                "converged" if row["Converged"] else '<span class="trouble">not converged</span>'
            )
            rho, interval = (text.replace("-", "−") for text in (rho_text(row["ρ"]), interval))
            body += (
                f'<div class="rho">ρ = {rho}</div>'
                f'<div class="quiet">{interval}</div>'
                f"<div>σ = {format_number(row['σ'])} · K = {row['K']} · {state}</div>"
            )
        else:
            reason = escape(analysis.fits().failures[name])
            body += f'<div class="trouble">Not fitted</div><div class="quiet">{reason}</div>'
        cards.append(
            f'<div class="card" style="border-top-color:{METHOD_COLOURS[name]}">{body}</div>'
        )
    return f'<div class="cards">{"".join(cards)}</div>'
