"""How well a column of a table and a column of the areas file name the same areas."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base.arrays import Integers
from ...base.cache import cached_property
from ...reading.values.words import plain
from .id_columns import IdColumn


@dataclass(frozen=True, eq=False)
class Pair:
    data: IdColumn
    area: IdColumn
    is_shortened: bool = False
    """One side has lost a prefix or a suffix."""

    @cached_property
    def shared(self) -> set[str]:
        return self.data.keys & self.area.keys

    @cached_property
    def areas_matched(self) -> int:
        """A name that fits several areas matches none. A code may stand on several shapes."""
        return len(self.shared if self.area.is_code else self.shared - self.area.repeated_keys)

    @property
    def coverage(self) -> float:
        return len(self.shared) / len(self.area.keys)

    @property
    def share(self) -> float:
        return len(self.shared) / len(self.data.keys)

    @property
    def is_complete(self) -> bool:
        """It leaves no area for another reading of the ids to find."""
        return min(self.coverage, self.area.distinct_share) >= 0.99 and not self.by_chance

    @property
    def has_row_labels(self) -> bool:
        return self.data.is_row_labels or self.area.is_row_labels

    @property
    def same_name(self) -> bool:
        return plain(self.data.name) == plain(self.area.name)

    @cached_property
    def by_chance(self) -> bool:
        """Small whole numbers match one another whatever they mean."""
        return 2 * sum(key.isdigit() and len(key) < 4 for key in self.shared) > len(self.shared)

    @cached_property
    def score(self) -> float:
        score = len(self.shared) * self.share**0.25 * self.data.evenness
        score *= (1.5 if self.data.is_named else 1) * (1.1 if self.same_name else 1)
        score *= (1.02 if self.area.is_named else 1) * (1.2 if self.area.is_code else 1)
        # The very same text, leading zeros and all, is better evidence than the same number.
        score *= 1 + 0.3 * len(self.data.texts & self.area.texts) / len(self.shared)
        score *= 0.6 ** (self.data.counts_rows + self.area.counts_rows)
        score *= 0.7 if self.is_shortened else 1
        return score * (0.25 if self.by_chance else 1)

    def is_credible(self, finest: int) -> bool:
        """`finest` is the most distinct values in any of the table's likely id columns."""
        is_thorough = self.coverage >= 0.8 and self.share >= 0.8
        if self.is_shortened and self.by_chance and (self.data.is_serial or self.area.is_serial):
            # 1 to n fits any codes that count up, so both columns must be meant as ids.
            is_meant = self.data.is_named and self.area.is_named
            return is_thorough and is_meant and not self.area.counts_rows
        if self.area.distinct_share < 0.3:
            # Many shapes to one id: islands of a district, or counties where the data have states.
            return is_thorough and len(self.shared) >= 5 and 2 * len(self.data.keys) > finest
        if self.area.counts_rows or self.data.counts_rows:
            if self.data.counts_rows and not self.data.is_named:
                return self.same_name and self.share == self.coverage == 1
            return is_thorough or (self.same_name and max(self.coverage, self.share) >= 0.8)
        if self.same_name and self.data.is_named:
            return True
        if self.by_chance:
            is_marked = self.data.is_named or self.data.is_first
            is_wide = max(self.coverage, self.share) >= 0.8 and self.data.evenness > 0.7
            return is_wide and (is_thorough or (is_marked and self.area.is_named))
        return max(self.coverage, self.share) >= (0.1 if self.data.is_named else 0.3)

    @cached_property
    def area_rows(self) -> Integers:
        """For some of the table's rows, the row of the areas file that each is matched with."""
        keys = pd.Index(self.area.key_list)[self.area.levels.codes]
        rows = np.flatnonzero(~keys.duplicated(keep=False) & (keys != ""))
        matches = np.append(rows, -1)[keys[rows].get_indexer(self.data.key_list)]
        return matches[self.data.levels.codes[:100_000]]


def best_form(data: IdColumn, area: IdColumn) -> Pair:
    """The two columns as they are, or with one shortened if far more ids then match."""
    direct, most = Pair(data, area), min(len(data.keys), len(area.keys))
    if len(direct.shared) >= 0.75 * most:
        return direct
    forms = [Pair(short, area, True) for short in data.shortened]
    forms += [Pair(data, short, True) for short in area.shortened]
    best = max(forms, key=lambda pair: len(pair.shared), default=direct)
    return best if len(best.shared) >= max(0.6 * most, len(direct.shared) + 0.2 * most) else direct


def disagree(best: Pair, rival: Pair) -> bool:
    first, second = best.area_rows, rival.area_rows
    both = (first >= 0) & (second >= 0)
    return bool(both.any() and (first != second)[both].mean() >= 0.1)
