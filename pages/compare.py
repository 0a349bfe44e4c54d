"""Step 5: which model does best."""

from core.models.cautions import cautions
from pages.common import session
from pages.common.compare_page.errors import show_errors
from pages.common.compare_page.fairness import show_sensitivity, show_validation
from pages.common.feedback import errors_shown, show_warnings, working
from pages.common.frame import require_curves, run_page, send_back


def body() -> None:
    if not require_curves():
        return
    if not session.analysis().is_wanted("fits"):
        send_back("fit", "This page needs the fits first. Fit the four models, then come back.")
        return
    with working("Fitting the models") as analysis:
        warnings = cautions(analysis.fits(), analysis.progress)
    show_warnings(warnings)
    show_errors(analysis)
    for section in (show_sensitivity, show_validation):
        with errors_shown():
            section()


run_page("compare", body)
