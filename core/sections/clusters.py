"""The section on the mapped variable and its clusters."""

from collections.abc import Iterable, Iterator
from typing import Any

import pandas as pd

from ..analysis import Analysis
from ..analysis.clusters import Clusters, clusters
from ..base.cache import cached_property
from ..base.text import join_words
from ..settings import FIRST_VIEW
from ..statistics.corrections import CORRECTION_NAMES
from ..statistics.tally import ENOUGH_EXTREMES
from ..views.charts.cluster_curves import CAPTION, cluster_curves_figure
from ..views.charts.moran import moran_figure
from ..views.clusters.curves import cluster_curves, contrast
from ..views.clusters.sentences import all_notices, meaning
from ..views.clusters.summary import moran_summary
from ..views.figure import THINNED, ReportFigure
from ..views.maps.explored import cluster_layer, mapped_areas, significance_layer, variable_layers
from .section import LISTED_AREAS, Block, ReportTable, Section

CORRECTIONS = {
    "fdr": "with the false discovery rate held at {:g} (Benjamini and Hochberg 1995)",
    "bonferroni": "at the {:g} level after Bonferroni's correction",
    "none": "at the {:g} level, with no correction for multiple testing",
}
SCRIPT = """
clusters = core.moran(settings)
print(f"TITLE = {clusters['global']['SYMBOL']:.6g}, p = {clusters['global']['p']:.3g}")
print_notices(clusters)
"""


class ClustersSection(Section):
    title = "Maps and clusters"

    def __init__(self, analysis: Analysis) -> None:
        if not analysis.settings.view.export_explored:
            analysis = analysis.changed("moran", FIRST_VIEW).changed("maps", {})
        super().__init__(analysis)

    @cached_property
    def clusters(self) -> Clusters:
        return clusters(self.analysis)

    def compute(self) -> None:
        clusters(self.analysis)

    def question(self) -> str:
        return f"Where are the clusters of {self.clusters.variable.title}?"

    def finding(self) -> str:
        sentence = meaning(self.clusters.result, self.analysis.study().area_noun)
        return f"For {self.clusters.variable.title}, {sentence[0].lower()}{sentence[1:]}"

    def results(self) -> Iterator[Block]:
        tested, areas = self.clusters, mapped_areas(self.analysis)
        layers = variable_layers(self.analysis)
        caption = join_words(dict.fromkeys(layer.title for layer in layers)) + "."
        yield ReportFigure("maps", caption, layers, areas, wide=True, leads=True)
        caption = f"Local clusters of {tested.title}. {tested.result.statistic.kinds_note}"
        yield ReportFigure("clusters", caption, [cluster_layer(tested)], areas)
        if curves := cluster_curves(self.analysis, tested):
            caption, chart = f"{contrast(curves)} {CAPTION}", cluster_curves_figure(curves)
            yield ReportFigure("cluster-curves", caption, [chart])

    def appendix(self) -> Iterator[Block]:
        tested, areas = self.clusters, mapped_areas(self.analysis)
        caption = f"Moran scatter plot of {tested.title}. The line's slope is global Moran's I."
        chart = moran_figure(tested.result, areas.named)
        yield ReportFigure("moran-scatter", f"{caption} {THINNED}", [chart])
        caption = "The areas that pass the test, by their unadjusted p."
        yield ReportFigure("significance", caption, [significance_layer(tested)], areas)
        yield ReportTable(pd.DataFrame([self._sizes()]), "Areas by kind of cluster.")
        caption = "The areas that pass the test, the most pronounced first."
        yield ReportTable(tested.strongest().drop(columns="p").reset_index(), caption, LISTED_AREAS)

    def _sizes(self) -> dict[str, int]:
        return self.clusters.result.local["cluster"].value_counts(sort=False).to_dict()

    def tables(self) -> dict[str, pd.DataFrame]:
        result = self.clusters.result
        row = {
            "Variable": self.clusters.title,
            "When": self.clusters.variable.when,
            f"Global {result.statistic.overall.symbol}": result.overall,
            f"Expected {result.statistic.overall.symbol}": result.expected,
            "p": result.p,
            "Global permutations": result.global_permutations,
            "Local permutations": result.permutations,
            "Correction": CORRECTION_NAMES[result.correction],
            "Level": result.level,
        }
        return {result.statistic.name.capitalize(): pd.DataFrame([row | self._sizes()])}

    def area_columns(self) -> dict[str, pd.Series]:
        local = self.clusters.table().drop(columns="Name")
        return dict(local.rename(columns={"Value": "Value tested for clusters"}).items())

    def methods(self) -> Iterable[str]:
        result, variable = self.clusters.result, self.clusters.variable
        smoothed = variable.choices.measure == "smoothed-rate"
        when = variable.when and f" ({variable.when})"
        return [
            f"Spatial autocorrelation of {variable.title}{when} "
            f"was measured by {result.statistic.description}.",
            "The values were replaced by their ranks." if result.on_ranks else "",
            "Rates were smoothed by empirical Bayes (Marshall 1991)." if smoothed else "",
            f"Two-sided p-values came from {result.global_permutations:,} permutations for the "
            f"global test and {result.permutations:,} conditional permutations for the local ones "
            f"(seed {self.settings.moran.seed}). Clusters were identified "
            f"{CORRECTIONS[result.correction].format(result.level)}.",
            f"An area's test stopped early once {ENOUGH_EXTREMES} permutations lay on each side "
            "of its observed value (Besag and Clifford 1991)."
            if result.sequential
            else "",
        ]

    def notices(self) -> Iterable[str]:
        return all_notices(self.analysis, self.clusters)

    def seeds(self) -> dict[str, int]:
        return {"Permutations": self.settings.moran.seed}

    def json(self) -> dict[str, Any]:
        return moran_summary(self.analysis)

    def script(self) -> str:
        overall = self.clusters.result.statistic.overall
        return SCRIPT.replace("TITLE", overall.title).replace("SYMBOL", overall.symbol)

    def script_settings(self) -> dict[str, Any]:
        return {"moran": self.clusters.variable.choices}
