"""The files that can be downloaded. Each writer's libraries are imported when it is used."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from ..analysis.steps import FITS
from ..base.files import zipped
from ..base.progress import Progress, subprogress
from ..saving.writing import study_bytes
from ..sections.contents import Contents
from ..views.fits.data_tables import comparison_with_convergence
from .csv import csv_bytes
from .script import script_files


@dataclass(frozen=True)
class Download:
    name: str
    files: Callable[[Contents], dict[str, bytes] | bytes]
    """One file, or the members of a zip."""
    needs_fits: bool = False
    cost: int = 1
    """Its rough share of the time that everything takes."""

    def is_possible(self, contents: Contents) -> bool:
        return not self.needs_fits or FITS.name in contents.settings.view.requested

    def make(self, contents: Contents) -> bytes:
        made = self.files(contents)
        return made if isinstance(made, bytes) else zipped(made)


def _report(contents: Contents) -> bytes:
    from .report import report_html

    return report_html(contents).encode()


def _workbook(contents: Contents) -> bytes:
    from .workbook import workbook_bytes

    return workbook_bytes(contents)


def _geopackage(contents: Contents) -> bytes:
    from .geopackage import geopackage_bytes

    return geopackage_bytes(contents)


def _csv(contents: Contents) -> bytes:
    return csv_bytes(comparison_with_convergence(contents.analysis).assign(**contents.labels))


def _latex(contents: Contents) -> bytes:
    from .latex import comparison_latex

    return comparison_latex(contents).encode()


def _figures(contents: Contents) -> dict[str, bytes]:
    from .publication import figure_files

    return figure_files(contents)


def folder(contents: Contents, downloads: Iterable[Download]) -> dict[str, bytes]:
    """Make the files of each download that is possible, by path. A zip becomes a subfolder."""
    wanted = [one for one in downloads if one.is_possible(contents)]
    total, done, files = sum(one.cost for one in wanted), 0, {}
    for one in wanted:
        part = subprogress(contents.analysis.progress, done, total, one.cost)
        made = one.files(contents.reporting_to(_announced(part, f"Writing {one.name}")))
        if isinstance(made, bytes):
            files[one.name] = made
        else:
            files |= {f"{one.name.removesuffix('.zip')}/{name}": made[name] for name in made}
        done += one.cost
    return files


def _announced(progress: Progress, doing: str) -> Progress:
    """Show `doing` now, and return a callback that shows it in place of any other text."""
    progress(0.0, doing)
    return lambda share, _: progress(share, doing)


REPORT = Download("report.html", _report, cost=8)
WORKBOOK = Download("results.xlsx", _workbook, cost=2)
GEOPACKAGE = Download("areas.gpkg", _geopackage)
CSV = Download("comparison.csv", _csv, needs_fits=True)
LATEX = Download("comparison.tex", _latex, needs_fits=True)
FIGURES = Download("figures.zip", _figures, cost=30)
SCRIPT = Download("script.zip", script_files)
STUDY = Download("study.curvemap", lambda contents: study_bytes(contents.analysis))
RESULTS = (REPORT, WORKBOOK, GEOPACKAGE, CSV, LATEX, FIGURES, SCRIPT)
EVERYTHING = Download("everything.zip", lambda contents: folder(contents, (*RESULTS, STUDY)))
