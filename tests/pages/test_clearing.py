import gc
import weakref

from core.analysis import Analysis
from core.examples import EXAMPLES
from core.settings import new_study
from tests.pages.test_data_page import DataPage


def test_removing_every_file_frees_what_was_read_from_them():
    app = DataPage(EXAMPLES["simulated"].settings().data).app
    cache = weakref.ref(app.session_state["workspace"].cache)
    assert cache().has("loaded", app.session_state["workspace"].settings.data.digest)
    app.session_state["fold-restart_alt"] = True
    app.run()
    del app.session_state["navigated"]  # AppTest would otherwise run the page without app.py.
    next(one for one in app.button if one.label.startswith("Remove every")).click().run()
    gc.collect()
    assert app.session_state["workspace"].settings == new_study()
    assert cache() is None


def test_files_that_do_not_fit_in_memory_are_kept_and_can_be_removed(monkeypatch):
    def run_out(analysis):
        raise MemoryError

    monkeypatch.setattr(Analysis, "loaded", run_out)
    data = EXAMPLES["simulated"].settings().data
    page = DataPage(data)
    assert "not enough memory" in page.app.error[0].value
    assert page.work.settings.data == data
    next(one for one in page.app.button if one.label.startswith("Remove every")).click().run()
    assert page.work.settings == new_study() and not page.app.error
