"""Every figure at a journal's column widths, as PDF and PNG, with captions."""

from itertools import chain

from ..analysis.contents import SIMULATED, Contents
from .drawing import DOUBLE_COLUMN, SINGLE_COLUMN, render
from .report_figures import report_figures

DOTS_PER_INCH = 300
WIDTHS = {"single-column": SINGLE_COLUMN, "double-column": DOUBLE_COLUMN}


def figure_files(contents: Contents) -> dict[str, bytes]:
    """A figure of several panels needs two columns; the others come in both widths."""
    figures = list(chain.from_iterable(report_figures(contents).values()))
    labels, files, captions = " ".join(contents.labels.values()), {}, [contents.title]
    captions += [f"{name}: {text}" for name, text in contents.labels.items()]
    progress = contents.analysis.progress
    for done, figure in enumerate(figures):
        progress(done / len(figures), f"Drawing figure {done + 1} of {len(figures)}")
        formats = {
            kind: {"dpi": DOTS_PER_INCH, "metadata": {"Title": figure.name, field: labels}}
            for kind, field in (("png", "Description"), ("pdf", "Subject"))
        }
        for folder, inches in WIDTHS.items():
            if len(figure.panels) == 1 or inches == DOUBLE_COLUMN:
                for kind, content in render(figure, inches, formats).items():
                    files[f"{folder}/{figure.name}.{kind}"] = content
        ending = f" {SIMULATED}." if figure.simulated else ""
        captions.append(f"{figure.name}\n{figure.caption}{ending}")
    return {"captions.txt": "\n\n".join(captions).encode() + b"\n", **files}
