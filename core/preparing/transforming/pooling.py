"""Curves with one value for each week or month, from more frequent ones."""

import numpy as np

from ...base.arrays import Floats
from ...base.errors import ChoiceNeeded
from ...base.text import count_noun
from ...reading.times.times import Times, Unit
from ...settings.data import Pooling, Step
from .windows import months_later, span_label, usual_step

_FEWEST_DAYS: dict[Step, int] = {"week": 7, "month": 28}


def is_finer_than(times: Times, step: Step) -> bool:
    return times.are_dates and len(times) > 1 and usual_step(times) < _FEWEST_DAYS[step]


def pooled(
    values: Floats, times: Times, step: Step, pooling: Pooling, name: str, setting: str
) -> tuple[Floats, Times, list[str]]:
    """Only whole weeks and months are kept, as part of one would look like a dip.

    Weeks start on the window's first day, so that windows of one length have as many.
    """
    if not times.are_dates:
        raise ChoiceNeeded(
            f"The times of {name} are plain numbers, which have no {step}s. Keep the curves' own "
            "time step, or load a file with dates.",
            setting,
        )
    if not is_finer_than(times, step):
        return values, times, [f"{name} has no more than one value a {step}, so it is left as is."]
    days, own_step = np.floor(times.values), usual_step(times)
    if step == "week":
        starts = days - (days - days[0]) % 7
        ends = starts + 7
    else:
        starts, ends = (np.array([months_later(day, n) for day in days]) for n in (0, 1))
    slack = max(own_step, 1)
    is_whole = (starts > days[0] - slack) & (ends <= times.values[-1] + own_step + 1e-6)
    firsts, places, sizes = np.unique(starts[is_whole], return_index=True, return_counts=True)
    result = values[:, :0]
    if len(firsts):
        result = np.add.reduceat(values[:, is_whole], places, axis=1)
    if pooling == "mean":
        result = result / sizes
    elif own_step > 1:
        # A month holds four or five weekly counts; their sum alone would rise and fall with that.
        result = result / sizes * (ends - starts)[is_whole][places] / own_step
    done = "summed" if pooling == "sum" else "averaged"
    span = "weeks from the window's first day" if step == "week" else "calendar months"
    notices = [f"{name}: values are {done} over {span}."]
    if partial := int((~is_whole).sum()):
        notices.append(
            f"{name}: left out {count_noun(partial, 'time point')} of {span_label(times)}, for "
            f"not filling a {step}."
        )
    unit: Unit = "day" if step == "week" else "month"
    return result, Times(firsts, unit), notices
