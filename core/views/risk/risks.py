"""Relative risks for people: a sentence, tables, maps and JSON."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from ...base.text import count_noun, plain_number
from ...models.risk import RiskMap, Risks
from ..maps.layers import Layer, Scale, scale_with_breaks
from ..study.accounting import accounting_json

# The breaks above 1 of each scale. Those below are their reciprocals.
LADDERS = (
    (1.02, 1.05, 1.1),
    (1.05, 1.1, 1.25),
    (1.1, 1.25, 1.5),
    (1.25, 1.5, 2),
    (1.5, 2, 4),
    (2, 5, 10),
)
LIKELY = 0.95
FROZEN_LABEL, FROZEN_COLOUR = "Reports frozen", "#5F6368"
NOTE = (
    "A relative risk of 1.5 is 50% more events than expected. Observed over expected swings "
    "widely in small areas; the smoothed risk borrows from neighbours where an area's own count "
    "says little."
)


def ratio_scale(risks: pd.Series) -> Scale:
    """Even on the log scale about 1, and wide enough for three in four of these risks."""
    reach = np.exp(np.quantile(np.abs(np.log(np.maximum(risks, 1e-9))), 0.75))
    ladder = np.array(next((one for one in LADDERS if one[-1] >= reach), LADDERS[-1]))
    return scale_with_breaks(np.append(1 / ladder[::-1], ladder), "diverging")


def ratio_layers(risks: Risks, subtitle: str, unexplained: bool = False) -> list[Layer]:
    """On one scale: the raw ratio and the risk, or the risk and what is left of it."""
    table = risks.table()
    raw = {"Observed over expected": table["observed"] / table["expected"]}
    risk = {"Smoothed relative risk": table["risk"]}
    columns = risk | {"Risk left unexplained": table["unexplained"]} if unexplained else raw | risk
    scale = ratio_scale(table["risk"])
    return [_marked(scale.layer(one, title, subtitle), risks) for title, one in columns.items()]


def _frozen(risks: Risks) -> pd.Series:
    """The areas whose risk rests on reports that stood still."""
    return pd.Series(risks.counts.get("frozen", 0), risks.counts.index) > 0


def _marked(layer: Layer, risks: Risks) -> Layer:
    """A frozen area gets a colour of its own, as its low risk would pass for a finding."""
    if not (frozen := _frozen(risks)).any():
        return layer
    return replace(
        layer,
        classes=layer.classes.mask(frozen, len(layer.colours)),
        colours=(*layer.colours, FROZEN_COLOUR),
        labels=(*layer.labels, FROZEN_LABEL),
    )


def exceedance_layer(risks: RiskMap, threshold: float) -> Layer:
    scale = scale_with_breaks(np.array([1 - LIKELY, 0.2, 0.8, LIKELY]), "diverging")
    title = f"Probability that the risk exceeds {plain_number(threshold)}"
    when = risks.study.train.outcome_label
    return _marked(scale.layer(risks.table(threshold)["exceeds"], title, when), risks)


def risk_sentence(risks: RiskMap, threshold: float) -> str:
    table = risks.table(threshold)
    low, high = (plain_number(one, 2) for one in table["risk"].quantile([0.05, 0.95]))
    above, top = int((table["exceeds"] >= LIKELY).sum()), table["risk"].idxmax()
    risk, start, end = (f"{one:.2f}" for one in table.loc[top, ["risk", "low", "high"]])
    return (
        f"In {above:,} of {count_noun(len(table), risks.study.area_noun)}, the relative risk of "
        f"“{risks.study.train.outcome.name}” is above {plain_number(threshold)} with a probability "
        f"of {LIKELY:.0%} or more. Nine in ten risks lie between {low} and {high}; the highest is "
        f"in {risks.study.areas.named[top]} ({risk}, 95% interval {start} to {end})."
    )


def risk_columns(risks: Risks, threshold: float) -> pd.DataFrame:
    """By id, under headings for people. A count that is not known exactly is marked."""
    table = risks.table(threshold)
    marks = [
        ""
        if low == high
        else f"{low:,.0f} to {high:,.0f}"
        if np.isfinite(high)
        else f"{low:,.0f} or more"
        if low
        else "Unknown"
        for low, high in table[["observed_low", "observed_high"]].to_numpy()
    ]
    marks = [FROZEN_LABEL if odd else mark for mark, odd in zip(marks, _frozen(risks), strict=True)]
    headings = {
        "observed": "Observed",
        "expected": "Expected",
        "risk": "Relative risk",
        "low": "95% from",
        "high": "95% to",
        "exceeds": f"P(risk > {plain_number(threshold)})",
        **({"mark": "Count, if not exact"} if any(marks) else {}),
    }
    return table.assign(mark=marks, observed=table["observed"].astype("Int64"))[
        list(headings)
    ].rename(columns=headings)


def risk_table(risks: RiskMap, threshold: float) -> pd.DataFrame:
    """By id, the surest excesses first."""
    table = pd.concat([risks.study.areas.named, risk_columns(risks, threshold)], axis=1)
    return table.sort_values("95% from", ascending=False, kind="stable").rename_axis("Id")


def as_ratios(table: pd.DataFrame) -> pd.DataFrame:
    """Estimates of logarithms as rate ratios. Their standard errors have no such form."""
    logs = ["estimate", "low", "high"]
    with np.errstate(over="ignore"):
        return (
            table.assign(**np.exp(table[logs]))
            .drop(columns="se")
            .rename(columns={"estimate": "Rate ratio"})
        )


def area_records(risks: Risks, threshold: float) -> list[dict[str, Any]]:
    return risks.table(threshold).reset_index(names="id").to_dict("records")


def risk_summary(risks: RiskMap, threshold: float) -> dict[str, Any]:
    """The JSON of `risk`."""
    return {
        "n_areas": len(risks.counts),
        "notices": list(risks.notices),
        "sigma": risks.posterior.sigma.estimate,
        "phi": risks.posterior.phi.estimate,
        "threshold": threshold,
        "coefficients": risks.coefficients.to_dict("records"),
        "areas": area_records(risks, threshold),
        **accounting_json(risks.study),
    }
