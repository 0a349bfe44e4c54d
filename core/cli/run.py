"""`curvemap run`: repeat a saved study, and write its results to a folder."""

import argparse
from itertools import chain
from pathlib import Path
from typing import Any

from ..analysis import Analysis
from ..base.errors import CurveMapError
from ..base.files import write_file
from ..export import downloads
from ..options.commands import RUN
from ..saving.opening import read_study
from ..sections.contents import Contents, gather
from ..settings import Source
from .flags import add_flags, analysis_of
from .output import print_results

DEFAULT_DOWNLOADS = (downloads.REPORT, downloads.WORKBOOK, downloads.GEOPACKAGE)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .curvemap file")
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        required=True,
        help="The folder for the results.",
    )
    parser.add_argument(
        "--all", action="store_true", help="Also the figures, the script, and CSV and LaTeX tables."
    )
    add_flags(parser, RUN)


def run(arguments: argparse.Namespace) -> int:
    saved = read_study(Source.from_path(arguments.file))
    steps = tuple(dict.fromkeys(["fits", *saved.settings.view.requested]))
    workers = analysis_of(arguments).workers
    analysis = Analysis(saved.settings.changed("view.requested", steps), workers=workers)
    try:
        has_curves = bool(analysis.study().train.curves)
    except CurveMapError as error:
        raise CurveMapError(
            f"{arguments.file} is an unfinished study. {error} Open it in the dashboard to go on."
        ) from error
    if has_curves:
        analysis.fits()
    contents = gather(analysis)
    summary = _summary(contents, [*saved.notices, *filter(None, [saved.check(analysis)])])
    wanted = downloads.RESULTS if arguments.all else DEFAULT_DOWNLOADS
    for name, content in downloads.folder(contents, wanted).items():
        write_file(arguments.out / name, content)
    texts = chain(
        (one.text() for one in contents.sections), [f"The results are in {arguments.out}."]
    )
    return print_results(arguments, summary, lambda: "\n\n".join(filter(None, texts)))


def _summary(contents: Contents, remarks: list[str]) -> dict[str, Any]:
    """The JSON of the main result, with that of each further analysis under its key."""
    results = (section.json() for section in contents.sections if not section.json_key)
    main: dict[str, Any] = next(filter(None, results), {"notices": contents.analysis.notices()})
    further = {one.json_key: one.json() for one in contents.sections if one.json_key}
    notices = [*remarks, *contents.missing, *main["notices"], *contents.warnings()]
    return main | further | {"notices": list(dict.fromkeys(notices))}
