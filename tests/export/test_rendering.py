"""Figures are the same whichever process draws them."""

import os
from concurrent.futures import wait

import pytest

from core.export import rendering
from core.export.drawing import render
from core.export.rendering import Rendering, render_all, second_process

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def wanted(contents):
    figures = contents.figures()
    return [Rendering(figure, figure.width, {"png": {"dpi": 50}}) for figure in figures]


def test_the_second_process_draws_each_chart_as_the_first_would(wanted):
    charts = [one for one in wanted if one.figure.areas is None]
    with second_process(2) as process:
        sent = [rendering._send(process, one) for one in charts]
        here = [render(*one) for one in charts]
        assert [future.result() for future in sent] == here


def test_nothing_is_lost_if_the_second_process_dies(wanted):
    few, shares = wanted[:4], []
    with second_process(2) as process:
        wait([process.submit(os._exit, 1)])
        files = render_all(few, lambda share, _: shares.append(share), process)
    assert files == [render(*one) for one in few]
    assert shares == [0, 0.25, 0.5, 0.75]
