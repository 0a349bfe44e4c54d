"""Every figure at a journal's column widths, as PDF and PNG, with captions."""

from ..sections.contents import Contents
from ..views.figure import DOUBLE_COLUMN, SINGLE_COLUMN, ReportFigure
from .drawing import Formats
from .rendering import Rendering, render_all, second_process

DOTS_PER_INCH = 300
WIDTHS = {"single-column": SINGLE_COLUMN, "double-column": DOUBLE_COLUMN}


def figure_files(contents: Contents) -> dict[str, bytes]:
    """A figure of several panels needs two columns; the others come in both widths."""
    with second_process(contents.analysis.workers) as process:
        figures = contents.figures()
        wanted = {
            f"{folder}/{figure.name}": Rendering(figure, inches, _formats(contents, figure))
            for figure in figures
            for folder, inches in WIDTHS.items()
            if len(figure.panels) == 1 or inches == DOUBLE_COLUMN
        }
        rendered = render_all(list(wanted.values()), contents.analysis.progress, process)
    files = {
        f"{stem}.{kind}": content
        for stem, by_format in zip(wanted, rendered, strict=True)
        for kind, content in by_format.items()
    }
    return {"captions.txt": _captions(contents, figures).encode(), **files}


def _formats(contents: Contents, figure: ReportFigure) -> Formats:
    title, labels = {"Title": figure.name}, " ".join(contents.labels.values())
    return {
        "png": {
            "dpi": DOTS_PER_INCH,
            "metadata": title | {"Description": labels},
            "pil_kwargs": {"compress_level": 2},
        },
        "pdf": {"dpi": DOTS_PER_INCH, "metadata": title | {"Subject": labels}},
    }


def _captions(contents: Contents, figures: list[ReportFigure]) -> str:
    lines = [contents.title, *(f"{name}: {text}" for name, text in contents.labels.items())]
    lines += [
        f"{one.name}\n{one.caption}{f' {one.label}.' if one.label else ''}" for one in figures
    ]
    return "\n\n".join(lines) + "\n"
