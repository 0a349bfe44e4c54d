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
    for done, figure in enumerate(figures):
        contents.analysis.progress(
            done / len(figures), f"Drawing figure {done + 1} of {len(figures)}"
        )
        formats = {
            "png": {
                "dpi": DOTS_PER_INCH,
                "metadata": {"Title": figure.name, "Description": labels},
            },
            "pdf": {
                "dpi": DOTS_PER_INCH,
                "metadata": {"Title": figure.name, "Subject": labels},
            },
        }
        for folder, inches in WIDTHS.items():
            if len(figure.panels) == 1 or inches == DOUBLE_COLUMN:
                for kind, content in render(figure, inches, formats).items():
                    files[f"{folder}/{figure.name}.{kind}"] = content
        captions.append(
            f"{figure.name}\n{figure.caption}{f' {SIMULATED}.' if figure.simulated else ''}"
        )
    return {"captions.txt": "\n\n".join(captions).encode() + b"\n", **files}
