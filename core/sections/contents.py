"""The sections that an analysis has, and what they give together: every export starts here."""

import platform
from collections.abc import Iterable
from dataclasses import dataclass, replace
from importlib.metadata import version

import pandas as pd

from ..analysis import Analysis
from ..base.errors import CurveMapError
from ..base.notices import Notice, warnings_among
from ..base.progress import Progress, silent
from ..base.version import __version__
from ..settings import Settings
from ..settings.parts import sources
from ..views.figure import SIMULATED, ReportFigure
from ..views.references import REFERENCES
from . import SECTIONS
from .section import Block, Section

UNTITLED = "Spatial functional regression"
LIBRARIES = ("numpy", "scipy", "pandas", "shapely", "pyproj", "matplotlib")


@dataclass(frozen=True)
class Methods:
    paragraphs: tuple[str, ...]
    references: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Contents:
    analysis: Analysis
    """The analysis, without the optional steps that failed."""
    kinds: tuple[type[Section], ...]
    missing: tuple[str, ...]
    """Why a section that was wanted is not there."""

    @property
    def sections(self) -> list[Section]:
        return [kind(self.analysis) for kind in self.kinds]

    @property
    def settings(self) -> Settings:
        return self.analysis.settings

    @property
    def title(self) -> str:
        return self.settings.data.title or UNTITLED

    @property
    def labels(self) -> dict[str, str]:
        """What must go wherever the results go."""
        data = self.settings.data
        labels = {"Data": SIMULATED if data.simulated else "", "Credit": data.credit}
        return {name: text for name, text in labels.items() if text}

    def reporting_to(self, progress: Progress = silent) -> "Contents":
        analysis = Analysis(self.settings, self.analysis.cache, progress, self.analysis.workers)
        return replace(self, analysis=analysis)

    def labelled(self, blocks: Iterable[Block]) -> list[Block]:
        """Without the empty paragraphs, and with each figure of simulated data marked."""
        label = self.labels.get("Data", "")
        return [
            replace(block, label=block.label or label) if isinstance(block, ReportFigure) else block
            for block in blocks
            if block
        ]

    def findings(self) -> dict[str, tuple[str, str]]:
        """Each with its small print."""
        return {one.title: (text, one.basis()) for one in self.sections if (text := one.finding())}

    def figures(self) -> list[ReportFigure]:
        blocks = (block for one in self.sections for block in (*one.results(), *one.appendix()))
        return [block for block in self.labelled(blocks) if isinstance(block, ReportFigure)]

    def area_table(self) -> pd.DataFrame:
        """A row for each area of the study. Columns are joined by id."""
        columns = {
            heading: column
            for section in self.sections
            for heading, column in section.area_columns().items()
            if column is not None
        }
        return pd.DataFrame(columns, self.analysis.study().ids).rename_axis("Id").reset_index()

    def notices(self) -> dict[str, list[str]]:
        """By the title of the first section that gives each."""
        titles: dict[str, str] = {}
        for section in self.sections:
            titles = titles | dict.fromkeys(section.notices(), section.title) | titles
        return {
            title: [notice for notice in titles if titles[notice] == title]
            for title in dict.fromkeys(titles.values())
        }

    def warnings(self) -> list[Notice]:
        return warnings_among(notice for group in self.notices().values() for notice in group)

    def methods(self) -> Methods:
        """A section that builds on another goes on with the paragraph before it."""
        groups: list[list[str]] = []
        for section in self.sections:
            if section.needs is None or not groups:
                groups.append([])
            said = {sentence for group in groups for sentence in group}
            groups[-1] += [one for one in section.methods() if one and one not in said]
        groups = list(filter(None, groups))
        groups[-1].append(f"The analysis was made with CurveMap {__version__}.")
        paragraphs = tuple(map(" ".join, groups))
        text = " ".join([*paragraphs, self.settings.data.credit])
        return Methods(paragraphs, tuple(full for key, full in REFERENCES.items() if key in text))

    def provenance(self) -> dict[str, str]:
        """The versions and seeds that someone needs in order to repeat the results."""
        versions = {"CurveMap": __version__, "Python": platform.python_version()}
        versions |= {name: version(name) for name in LIBRARIES}
        seeds = {name: seed for one in self.sections for name, seed in one.seeds().items()}
        return {
            "Versions": ", ".join(f"{name} {number}" for name, number in versions.items()),
            **{f"Seed: {name}": str(seed) for name, seed in seeds.items()},
        }

    def input_files(self) -> pd.DataFrame:
        rows = [(f.name, len(f.content), key) for key, f in sources(self.settings).items()]
        return pd.DataFrame(rows, columns=["File", "Bytes", "SHA-256"])


def gather(analysis: Analysis, among: Iterable[type[Section]] = SECTIONS) -> Contents:
    """Compute all that was asked for. Only a study without its data or weights is an error."""
    analysis.study()
    kinds, missing = list[type[Section]](), []
    for kind in among:
        section = kind(analysis)
        if (kind.needs is None or kind.needs in kinds) and section.is_wanted():
            try:
                section.compute()
                kinds.append(kind)
            except CurveMapError as error:
                missing.append(f"The section “{kind.title}” is left out. {error}")
    steps = [kind.step.name for kind in kinds if kind.step]
    return Contents(analysis.changed("view.requested", steps), tuple(kinds), tuple(missing))
