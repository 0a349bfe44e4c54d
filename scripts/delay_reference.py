"""Write tests/data/delays.json: pyfixest's fits of small made-up data, under each control.

    python scripts/delay_reference.py      # where pyfixest is installed

It shares no code with CurveMap: delays are joined by date, and splines are truncated powers.
"""

import json
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

PATH = Path(__file__).parents[1] / "tests/data/delays.json"
AREAS = 12
UNITS = {"day": ("D", 500), "week": ("7D", 215), "month": ("MS", 60)}
ABSORBED = {
    ("season", "month"): "area^year + area^month",
    ("season", "week"): "area^year + area^month + week",
    ("month", "day"): "area^year^month + weekday",
    ("time", "week"): "area + date",
}
CASES: dict[str, dict[str, Any]] = {
    f"{control}, {unit}s{', gaps' * gaps}": {"control": control, "unit": unit, "gaps": gaps}
    for control, unit in ABSORBED
    for gaps in (False, True)
}
CASES["spline, 21 delays"] = CASES["month, days, gaps"] | {"max_delay": 21, "shape": "spline"}
CASES["two curves, covariate"] = CASES["season, months, gaps"] | {"more": True}
CASES["normal"] = CASES["time, weeks, gaps"] | {"family": "normal"}


def made_up(unit: str, gaps: bool) -> pd.DataFrame:
    """A row for each area and date. NumPy keeps the stream of `RandomState` fixed."""
    random = np.random.RandomState(7)
    frequency, length = UNITS[unit]
    dates = pd.date_range("2016-01-04", periods=length, freq=frequency)
    x, other, covariate, shock = random.normal(size=(4, AREAS, length))
    x = x + 0.6 * np.roll(x, 1, axis=1) + np.sin(dates.day_of_year.to_numpy() / 58)
    population = np.geomspace(30, 5000, AREAS)[:, None] * np.exp(0.1 * shock[::-1])
    risk = np.exp(0.2 * np.roll(x, 2, axis=1) - 0.1 * other + 0.1 * covariate + 0.3 * shock)
    columns = {"x": x, "other": other, "covariate": covariate, "population": population}
    columns["y"] = random.poisson(population * risk / 300).astype(float)
    index = pd.MultiIndex.from_product([range(AREAS), dates], names=["area", "date"])
    rows = pd.DataFrame({name: v.ravel() for name, v in columns.items()}, index).reset_index()
    if gaps:
        for name in ("x", "y"):
            rows.loc[random.uniform(size=len(rows)) < 0.01, name] = np.nan
        missing = [*dates[length // 3 : length // 3 + length // 10], dates[2 * length // 3]]
        rows = rows[~rows["date"].isin(missing)]
    return rows


def natural_spline(x: Any, knots: Any) -> Any:
    def cubic(knot: float) -> Any:
        rise = np.maximum(x - knot, 0) ** 3 - np.maximum(x - knots[-1], 0) ** 3
        return rise / (knots[-1] - knot)

    return np.stack([x, *(cubic(knot) - cubic(knots[-2]) for knot in knots[:-2])], axis=-1)


def effects_by_delay(case: dict[str, Any]) -> list[float]:
    """Per unit for a line; for a spline, from 0 to the 95th percentile."""
    import pyfixest

    rows, last = made_up(case["unit"], case["gaps"]), case.get("max_delay", 3)
    by_date, delays = rows.set_index(["area", "date"]), np.arange(last + 1.0)
    in_delay = np.eye(last + 1)
    if last > 8:
        knots = (last + 1) ** np.linspace(0, 1, 5) - 1
        in_delay = np.linalg.qr(np.column_stack([delays**0, natural_spline(delays, knots)]))[0]

    def in_value(x: Any) -> Any:
        if "shape" not in case:
            return x[..., None]
        return natural_spline(x, np.nanpercentile(rows["x"], [0, 50, 90, 100]))

    def columns(name: str) -> Any:
        dates = [rows["date"] - pd.DateOffset(**{f"{case['unit']}s": d}) for d in range(last + 1)]
        past = np.column_stack(
            [by_date[name].reindex(pd.MultiIndex.from_arrays([rows["area"], d])) for d in dates]
        )
        return np.einsum("rdj,dk->rjk", in_value(past), in_delay).reshape(len(rows), -1)

    parts = [columns("x"), *([columns("other"), rows["covariate"]] if "more" in case else [])]
    day = (rows["date"] + pd.Timedelta(days=3 * (case["unit"] == "week"))).dt
    if case["control"] == "month":
        parts += [(day.month == month) * day.day for month in range(1, 13)]
    terms = pd.DataFrame(np.column_stack(parts), rows.index).add_prefix("term")
    data = rows.join(terms).assign(
        year=day.year,
        month=day.month,
        week=day.isocalendar().week.astype(int),
        weekday=day.day_of_week,
        date=rows["date"].astype(str),
        exposure=np.log(rows["population"]),
    )
    data = data.dropna(subset=["y", *terms.columns])
    formula = f"y ~ {' + '.join(terms.columns)} | {ABSORBED[case['control'], case['unit']]}"
    exact = {"demeaner": pyfixest.MapDemeaner(fixef_tol=1e-11, fixef_maxiter=1_000_000)}
    if "family" in case:
        fit = pyfixest.feols(formula, data, **exact)
    else:
        fit = pyfixest.fepois(formula, data, offset="exposure", iwls_tol=1e-12, **exact)
    value = np.nanpercentile(rows["x"], 95) if "shape" in case else 1.0
    contrast = in_value(np.array(value)) - in_value(np.array(0.0))
    coefficients = fit.coef().to_numpy()[: parts[0].shape[1]].reshape(len(contrast), -1)
    return [round(float(effect), 10) for effect in in_delay @ (contrast @ coefficients)]


if __name__ == "__main__":
    from importlib.metadata import version

    effects = {name: effects_by_delay(case) for name, case in CASES.items()}
    record = {"pyfixest": version("pyfixest"), "effects": effects}
    PATH.write_text(json.dumps(record, indent=1) + "\n")
