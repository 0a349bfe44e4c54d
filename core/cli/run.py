"""`curvemap run`: repeat a saved study, and write its results to a folder."""

import argparse
from pathlib import Path

from ..analysis import Analysis
from ..analysis.contents import gather
from ..base.errors import CurveMapError
from ..base.files import write_file
from ..export import downloads
from ..saving.opening import read_study
from ..settings import Source
from ..views.clusters.sentences import meaning
from ..views.clusters.summary import moran_summary
from ..views.fits.summary import comparison_summary
from .flags import add_workers
from .output import print_json, print_notices
from .tables import print_comparison

DEFAULT_DOWNLOADS = (downloads.REPORT, downloads.WORKBOOK, downloads.GEOPACKAGE)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .curvemap file")
    parser.add_argument(
        "--out",
        metavar="DIR",
        type=Path,
        required=True,
        help="the folder for report.html, results.xlsx and areas.gpkg",
    )
    parser.add_argument(
        "--all", action="store_true", help="also the figures, the script, and CSV and LaTeX tables"
    )
    add_workers(parser)
    parser.add_argument("--json", action="store_true", help="print the results as JSON")


def run(arguments: argparse.Namespace) -> int:
    saved = read_study(Source.from_path(arguments.file))
    steps = tuple(dict.fromkeys(["fits", *saved.settings.view.requested]))
    analysis = Analysis(saved.settings.changed("view.requested", steps), workers=arguments.workers)
    try:
        has_curves = bool(analysis.study().train.curves)
    except CurveMapError as error:
        raise CurveMapError(
            f"{arguments.file} is an unfinished study. {error} Open it in the dashboard to go on."
        ) from error
    if has_curves:
        analysis.fits()
    contents = gather(analysis)
    remarks = [*saved.notices, *filter(None, [saved.check(analysis)]), *contents.missing]
    # The summary asks only for what succeeded; the remarks say what did not.
    settings = contents.settings if contents.forecast else contents.settings.changed("new_data", {})
    analysis = Analysis(settings, analysis.cache)
    summary = (comparison_summary if has_curves else moran_summary)(analysis)
    summary["notices"] = [*remarks, *summary["notices"]]

    wanted = downloads.RESULTS if arguments.all else DEFAULT_DOWNLOADS
    for name, content in downloads.folder(contents, wanted).items():
        write_file(arguments.out / name, content)
    print_notices(summary["notices"])
    if arguments.json:
        print_json(summary)
        return 0
    if has_curves:
        print_comparison(analysis)
    elif contents.clusters:
        print(meaning(contents.clusters.result))
    print(f"\nThe results are in {arguments.out}.")
    return 0
