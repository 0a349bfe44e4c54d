"""What one analysis gives to the report, the figures, the workbook, the script and `run`."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

import pandas as pd

from ..analysis import Analysis, Step
from ..views.figure import ReportFigure


@dataclass(frozen=True, eq=False)
class ReportTable:
    """A flat table. The report shows at most `most` rows."""

    rows: pd.DataFrame
    caption: str = ""
    most: int | None = None


class SmallPrint(str):
    """A paragraph that explains a table or a figure."""


class Html(str):
    """Markup in which users' text is escaped already."""


Block = str | ReportTable | ReportFigure | Mapping[str, str]
"""A part of the report. A `str` is a paragraph, and a mapping is a list of facts."""
LISTED_AREAS = 10


class Section:
    """One analysis's results. A subclass gives the parts that it has, and joins `SECTIONS`."""

    title: ClassVar[str]
    step: ClassVar[Step[Any] | None] = None
    """The step that must be asked for. With none, the section is always there."""
    needs: ClassVar[type["Section"] | None] = None
    """An earlier section that this one builds on."""
    json_key: ClassVar[str] = ""
    """Where `run` puts its JSON. The first section that has JSON and no key gives the top level."""
    settings_groups: ClassVar[tuple[str, ...]] = ()
    """The groups of `Settings` that the script needs in order to repeat it."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.settings = analysis, analysis.settings

    def is_wanted(self) -> bool:
        return self.step is None or self.analysis.is_wanted(self.step)

    def compute(self) -> None:
        """Do the slow work. After a `CurveMapError` the section is left out, with the reason."""
        if self.step:
            self.analysis.run(self.step)

    def question(self) -> str:
        """What it asks of the data. The first section's question opens the report."""
        return ""

    def finding(self) -> str:
        """Its answer in a sentence or two, for the report's first page."""
        return ""

    def basis(self) -> str:
        """Small print under the finding: how it was reached, and what it does not show."""
        return ""

    def results(self) -> Iterable[Block]:
        """Its part of the report, without the finding."""
        return ()

    def appendix(self) -> Iterable[Block]:
        return ()

    def tables(self) -> dict[str, pd.DataFrame]:
        """The workbook's sheets by title, flat and in full precision."""
        return {}

    def area_columns(self) -> Mapping[str, pd.Series | None]:
        """Columns by id, for the table of areas and the GeoPackage."""
        return {}

    def methods(self) -> Iterable[str]:
        """Sentences for a paper. The works that they cite are found in `REFERENCES`."""
        return ()

    def notices(self) -> Iterable[str]:
        return ()

    def seeds(self) -> dict[str, int]:
        return {}

    def json(self) -> dict[str, Any] | None:
        return None

    def text(self) -> str:
        """What `run` prints."""
        return self.finding()

    def script(self) -> str:
        """Python that repeats it, given `core`, `settings` and `print_notices`."""
        return ""

    def script_settings(self) -> dict[str, Any]:
        return {name: self.settings.at(name) for name in self.settings_groups}
