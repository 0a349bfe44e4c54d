"""A table's rows by stratum, such as age and sex."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pandas as pd

from ...base.arrays import Integers
from ...base.errors import ChoiceNeeded
from ...base.text import join_words
from ...settings.data import SeriesSettings
from ..reshaping.repeats import added_rates, one_row_each
from ..reshaping.rows import Cells, Origin
from .labels import AgeBand, age_bands, label_key

Stratum = tuple[str, ...]

_MAX_STRATA = 2_000


def common_strata(*tables: Iterable[Stratum]) -> tuple[dict[Stratum, Stratum], list[str]]:
    """The stratum that each label of several tables belongs to, and any pooled age bands.

    Female meets F and 85+ meets 85 and over. Bands that overlap are pooled until none do.
    """
    labelled = [list(table) for table in tables]
    every = [stratum for table in labelled for stratum in table]
    keys, pooled = [], []
    for place in range(len(every[0])):
        bands: dict[str, AgeBand] = {}
        for table in labelled:
            bands |= age_bands({stratum[place] for stratum in table})
        pools: list[AgeBand] = []
        for band in sorted(bands.values()):
            if pools and pools[-1].meets(band):
                band = AgeBand(pools[-1].first, max(pools.pop().last, band.last))
            pools.append(band)
        pooled += [str(pool) for pool in pools if any(map(pool.holds, bands.values()))]
        names = {text: str(next(filter(band.meets, pools))) for text, band in bands.items()}
        keys.append([names.get(stratum[place]) or label_key(stratum[place]) for stratum in every])
    return dict(zip(every, zip(*keys, strict=True), strict=True)), pooled


def by_stratum(
    cells: Cells, origin: Origin, choices: SeriesSettings, columns: tuple[str, ...]
) -> tuple[Cells, dict[Stratum, Cells], list[str]]:
    """The cells added up over the strata, each stratum's own, and the notices."""
    codes, labels = _strata_of_rows(origin, columns)
    count = len(labels)
    within = replace(
        origin,
        used=origin.used | {*columns},
        key_in_words=lambda key: (
            f"{origin.key_in_words(key // count)} ({', '.join(labels[key % count])})"
        ),
    )
    single, notices = one_row_each(replace(cells, keys=cells.keys * count + codes), within, choices)
    keys, stratum_codes = np.divmod(single.keys, count)
    single = replace(single, keys=keys)
    parts = {label: single.at(stratum_codes == code) for code, label in enumerate(labels)}
    notices.append(f"{origin.table.name}: the rows were added up over {join_words(columns)}.")
    return single.summed(), parts, [*notices, *added_rates(cells, origin)]


def _strata_of_rows(origin: Origin, columns: tuple[str, ...]) -> tuple[Integers, list[Stratum]]:
    table = origin.table
    codes, combinations = pd.MultiIndex.from_arrays([origin.codes(c) for c in columns]).factorize()
    if len(combinations) > _MAX_STRATA:
        raise ChoiceNeeded(
            f"In {table.name}, {join_words(columns)} make {len(combinations):,} strata, and the "
            f"limit is {_MAX_STRATA:,}. Choose columns of groups, such as age group and sex.",
            "data.strata",
        )
    texts = [table.levels(column).texts for column in columns]
    return codes, [
        tuple(labels[c] for labels, c in zip(texts, row, strict=True)) for row in combinations
    ]
