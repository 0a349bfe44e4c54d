"""Step 5: which model does best."""

from core.analysis.steps import FITS
from core.base.notices import warnings_among
from core.views.fits.advice import fit_notices
from pages.sections.compare.errors import show_errors, show_verdict
from pages.sections.compare.validation import (
    show_forms,
    show_sensitivity,
    show_validation,
    validate_unasked,
)
from pages.shell import session
from pages.shell.frame import require_curves, run_page, send_back
from pages.widgets.feedback import errors_shown, show_notices, with_progress


def body() -> None:
    if not require_curves():
        return
    if not session.analysis().is_wanted(FITS):
        send_back("fit", "This page needs the fits first. Fit the models, then come back.")
        return
    with with_progress("Fitting the models") as analysis:
        notices = [*warnings_among(analysis.notices()), *fit_notices(analysis)]
        validate_unasked(analysis)
    show_verdict(analysis)
    show_notices(notices, "Notes on the predictions")
    show_errors(analysis)
    for section in (show_forms, show_sensitivity, show_validation):
        with errors_shown():
            section()


run_page("compare", body)
