"""Moran's I as plain data: the JSON of `moran`."""

from typing import Any

from ..analysis import Analysis
from ..analysis.clusters import clusters, moran_over_time
from ..analysis.variables import time_labels
from .cluster_sentences import cluster_notices, rates_hint


def moran_summary(analysis: Analysis, over_time: bool = False) -> dict[str, Any]:
    found = clusters(analysis)
    result = found.result
    hints = filter(None, [rates_hint(analysis)])
    local = result.local.assign(value=result.values).rename_axis("id").reset_index()
    summary = {
        "n_areas": len(result.ids),
        "notices": [*analysis.notices(), *cluster_notices(found), *hints],
        "variable": found.variable.title,
        "when": found.variable.when,
        "permutations": result.permutations,
        "seed": analysis.settings.moran.seed,
        "correction": result.correction,
        "level": result.level,
        "global": {
            result.statistic.symbol: result.overall,
            "p": result.p,
            "expected": result.expected,
            "permutations": result.global_permutations,
        },
        "local": local.to_dict("records"),
    }
    if over_time:
        summary["over_time"] = [
            {"time": time, "I": value}
            for line in moran_over_time(analysis).values()
            for time, value in zip(time_labels(line.index), line.tolist(), strict=True)
        ]
    return summary
