import threading
from concurrent.futures import ThreadPoolExecutor

import scipy.linalg  # noqa: F401 (it brings a library of its own)
from threadpoolctl import threadpool_info

from core.base.threads import one_thread


def counts():
    return [pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"]


def counts_under_the_limit():
    with one_thread():
        return set(counts())


def test_the_limit_holds_in_whichever_thread_asks():
    with ThreadPoolExecutor(1) as other:
        assert counts_under_the_limit() == {1}
        assert other.submit(counts_under_the_limit).result() == {1}
        assert counts_under_the_limit() == {1}


def test_the_last_to_leave_lifts_a_limit_that_another_thread_set():
    before, entered, may_leave = counts(), threading.Event(), threading.Event()

    def hold():
        with one_thread():
            entered.set()
            may_leave.wait(30)

    with ThreadPoolExecutor(1) as other:
        first = other.submit(hold)
        assert entered.wait(30)
        with one_thread():
            may_leave.set()
            first.result()
            assert set(counts()) == {1}
        assert counts() == before
