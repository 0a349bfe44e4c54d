"""A test for clusters as plain data: the JSON of `moran`."""

from typing import Any

from ...analysis import Analysis
from ...analysis.clusters import clusters, moran_over_time
from ...analysis.variables import time_labels
from ...settings.explore import MoranSettings
from .sentences import all_notices


def moran_summary(analysis: Analysis, over_time: bool = False) -> dict[str, Any]:
    tested = clusters(analysis)
    result = tested.result
    local = result.local.assign(value=result.values).rename_axis("id").reset_index()
    summary = {
        "n_areas": len(result.ids),
        "notices": [*analysis.notices(), *all_notices(analysis, tested)],
        "variable": tested.variable.title,
        "when": tested.variable.when or tested.variable.period.label,
        "permutations": result.permutations,
        "seed": analysis.settings.moran.seed,
        "correction": result.correction,
        "level": result.level,
        "global": {
            result.statistic.overall.symbol: result.overall,
            "p": result.p,
            "expected": result.expected,
            "permutations": result.global_permutations,
        },
        "local": local.to_dict("records"),
    }
    choices = analysis.settings.moran
    for name in ("statistic", "ranks", "sequential"):
        if choices.at(name) != MoranSettings().at(name):
            summary[name] = choices.at(name)
    if over_time:
        summary["over_time"] = [
            {"time": time, "I": value}
            for line in moran_over_time(analysis).values()
            for time, value in zip(time_labels(line.index), line.tolist(), strict=True)
        ]
    return summary
