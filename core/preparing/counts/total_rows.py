"""Rows that repeat what other rows hold: totals and subtotals, known by their numbers."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import combinations, pairwise, product

import numpy as np
import pandas as pd
from scipy.optimize import nnls

from ...base.arrays import Floats, Integers, Mask
from ...base.notices import Notice, Topic, warning
from ...base.text import join_words
from ...settings.data import SeriesSettings
from ..guesses import MATERIAL_SHARE
from ..reshaping import filters
from ..reshaping.column_names import divides_people
from ..reshaping.layout import holds_numbers, varies_within
from ..reshaping.rows import Cells, Origin
from .labels import AgeBand, age_bands, means_everyone, means_the_rest

_ROUNDING = 0.001
_NEAR = 0.15
"""A total may hold up to this share of cases that are in none of the other rows."""
_PROOF = 10
"""The log odds against a coincidence that make a sum certain."""
_MAX_SUMS, _MAX_TIMES, _FEW_LABELS, _MAX_LABELS = 3_000, 24, 6, 300


@dataclass(frozen=True, eq=False)
class _Sums:
    """The bounds of each label's value (columns) in each area and time (rows)."""

    low: Floats
    high: Floats
    has_row: Mask

    @classmethod
    def of(cls, cells: Cells, groups: Integers, labels: Integers, label_count: int) -> "_Sums":
        """From the largest sums of a large table. A blank counts as zero, as no row does."""
        step = -(-cells.values.shape[1] // _MAX_TIMES)
        values, withheld = np.nan_to_num(cells.values[:, ::step]), cells.withheld[:, ::step]
        chosen = np.argsort(-np.bincount(groups, values.sum(axis=1)))[
            : _MAX_SUMS // values.shape[1]
        ]
        places = pd.Index(chosen).get_indexer(groups)
        rows = places >= 0
        ends = np.stack([values, values], -1) if cells.bounds is None else cells.bounds[:, ::step]
        ends = np.where(np.isnan(ends[rows]), 0, ends[rows])
        ends[withheld[rows]] = 0, np.inf
        sums = np.zeros((len(chosen), label_count, values.shape[1], 3))
        is_given = ~np.isnan(cells.values[rows, ::step, None]) | withheld[rows, :, None]
        np.add.at(sums, (places[rows], labels[rows]), np.concatenate([ends, is_given], -1))
        low, high, given = sums.transpose(3, 0, 2, 1).reshape(3, -1, label_count)
        return cls(low, high, given > 0)

    def complete(self) -> "_Sums":
        """Only the areas and times with a row for every label, if most have."""
        rows = self.has_row.all(axis=1)
        if rows.mean() < 0.5:
            return self
        return _Sums(self.low[rows], self.high[rows], self.has_row[rows])

    def _beside(self, total: int, parts: list[int]) -> tuple[Floats, Floats]:
        rows = self.has_row[:, total] & self.has_row[:, parts].any(axis=1)
        return self.low[rows], self.high[rows]

    def gaps(self, total: int, parts: list[int]) -> tuple[float, float]:
        """The shares by which a label exceeds the sum of others, and falls short of it."""
        low, high = self._beside(total, parts)
        over = (low[:, total] - high[:, parts].sum(axis=1)).clip(0).sum()
        under = (low[:, parts].sum(axis=1) - high[:, total]).clip(0).sum()
        size = np.abs(low[:, total]).sum() or 1
        return over / size, under / size

    def evidence(self, total: int, parts: list[int]) -> float:
        """The log odds against unrelated counts coming this close."""
        low, high = self._beside(total, parts)
        width = (high - low)[:, [total, *parts]].sum(axis=1)
        width += np.abs(low[:, total] - low[:, parts].sum(axis=1))
        odds = np.sqrt(4 * np.pi * np.abs(low[:, total])) / (1 + width)
        return float(np.log(odds.clip(1))[np.unique(low, axis=0, return_index=True)[1]].sum())

    def never_above(self, total: int, others: list[int]) -> list[int]:
        low, high = self._beside(total, others)
        excess = (low[:, others] - high[:, [total]]).clip(0).sum(axis=0)
        return np.array(others)[excess <= MATERIAL_SHARE * low[:, total].sum()].tolist()

    def likely_parts(self, total: int, others: list[int]) -> list[int]:
        """Every subset of a few labels is tried. Among many, least squares proposes one."""
        if len(others) <= _FEW_LABELS:
            subsets = [
                [*some] for n in range(2, len(others) + 1) for some in combinations(others, n)
            ]
            subsets = [some for some in subsets if sum(self.gaps(total, some)) <= _ROUNDING]
            return max(subsets, key=lambda some: self.evidence(total, some), default=[])
        middle = (self.low + self.high) / 2
        middle = middle[self.has_row[:, total] & np.isfinite(middle).all(axis=1)][: 4 * len(others)]
        if not len(middle):
            return []
        shares = nnls(middle[:, others], middle[:, total], maxiter=100 * len(others))[0]
        return [other for other, share in zip(others, shares, strict=True) if share > 0.5]

    def are_fixed_shares(self, parts: list[int]) -> bool:
        """One population, split alike in every area, can give 50% = 30% + 20% by chance."""
        values = self.low[:, parts]
        fitted = np.outer(values.sum(axis=1), values.sum(axis=0) / (values.sum() or 1))
        return bool(np.abs(values - fitted).max() <= 1 and np.median(values) > 20)


@dataclass(frozen=True)
class _Overlap:
    notice: Notice
    repeats: tuple[int, ...] = ()
    """The labels to leave out, wherever one of `holders` has a row."""
    holders: tuple[int, ...] = ()


def total_rows(
    cells: Cells, origin: Origin, choices: SeriesSettings, strata: tuple[str, ...]
) -> tuple[Mask, list[str]]:
    """The rows of `cells` that must not be added to the others, and the notices."""
    dropped, notices = np.zeros(len(cells.keys), bool), list[str]()
    if choices.count_rows or not (strata or choices.sum_rows):
        return dropped, notices
    codes = _dividing_columns(cells, origin, strata, choices.sum_rows)
    columns, are_people = list(codes), origin.kind == "population"
    if are_people:
        # Rows by cause repeat the same people, and those of unknown age have none.
        people = pd.factorize(cells.values[:, 0], use_na_sentinel=False)[0]
        for column in codes:
            has_people = np.bincount(codes[column], (cells.values > 0).any(axis=1)) > 0
            dropped |= ~has_people[codes[column]] & has_people.any()
            groups = _groups(cells.keys, [codes[other] for other in codes if other != column])
            if not (divides_people(column) or varies_within(groups, people)):
                columns.remove(column)
    compared = set[tuple[str, str]]()
    # A grand total has no parts within one sex or age, so a second round adds over those.
    for is_within, column in product((True, False)[: len(codes)], columns):
        rows = np.flatnonzero(~dropped)
        within = [codes[other][rows] for other in codes if is_within and other != column]
        groups = _groups(cells.keys[rows], within)
        labels, present = pd.factorize(codes[column][rows])
        texts = [origin.table.levels(column).texts[code] for code in present]
        if all((column, text) in compared for text in texts):
            continue
        sums = _Sums.of(cells.at(rows), groups, labels, len(texts))
        if are_people:  # A row that was left out for having no cases still had its people.
            sums = sums.complete()
        search = _Search(sums, column, texts, are_people, age_bands(texts) if is_within else {})
        for label, others in search.comparisons():
            if (column, texts[label]) not in compared and (
                overlap := search.overlap(label, others)
            ):
                # Where an area has only its total, that row is all there is to count.
                is_held = np.bincount(groups, np.isin(labels, overlap.holders)) > 0
                dropped[rows[np.isin(labels, overlap.repeats) & is_held[groups]]] = True
                search.left_out.update(overlap.repeats)
                notices.append(overlap.notice.reworded(f"{origin.table.name}: {overlap.notice}"))
            compared.add((column, texts[label]))
    return dropped, notices


def _groups(keys: Integers, codes: list[Integers]) -> Integers:
    groups = pd.factorize(keys)[0]
    for more in codes:
        groups = pd.factorize(groups * (more.max() + 1) + more)[0]
    return groups


def _dividing_columns(
    cells: Cells, origin: Origin, strata: tuple[str, ...], has_more: bool
) -> dict[str, Integers]:
    """The strata, and as few further columns as tell the rows apart, with each row's label."""
    codes, table = {column: origin.codes(column) for column in strata}, origin.table
    others = filters.strata(table, origin.rows, cells.keys, origin.others) if has_more else []
    for column in sorted(others, key=lambda c: holds_numbers(table, c) and not divides_people(c)):
        if varies_within(_groups(cells.keys, list(codes.values())), origin.codes(column)):
            codes[column] = origin.codes(column)
    return codes


@dataclass(frozen=True, eq=False)
class _Search:
    """For the totals among one column's labels, which go by their places in `texts`."""

    sums: _Sums
    column: str
    texts: list[str]
    are_people: bool
    bands: dict[str, AgeBand]
    left_out: set[int] = field(default_factory=set)

    def comparisons(self) -> Iterator[tuple[int, list[int]]]:
        """Each label with those beside it. Subtotals come before totals, so they count once."""
        sums, spans = self.sums, [self.bands.get(text) for text in self.texts]
        widths = [min(band.last, 200) - band.first if band else np.inf for band in spans]
        is_named = list(map(means_everyone, self.texts))
        order = np.lexsort((sums.low.sum(axis=0), widths, is_named)).tolist()
        for label in order if len(order) <= _MAX_LABELS else order[-3:]:
            beside = np.flatnonzero(sums.has_row[sums.has_row[:, label]].any(axis=0)).tolist()
            others = [other for other in beside if other != label and other not in self.left_out]
            if others and label not in self.left_out:
                yield label, others

    def overlap(self, label: int, others: list[int]) -> _Overlap | None:
        if self.texts[label] not in self.bands:
            return self._by_numbers(label, others)
        # Ages in words, such as children, can add up to a band that seems to overlap nothing.
        worded = [other for other in others if self.texts[other] not in self.bands]
        by_ages = self._by_ages(label, others)
        return by_ages if by_ages or len(worded) < 2 else self._by_numbers(label, worded)

    def _named(self, labels: list[int]) -> str:
        texts = (self.texts[label] or "a blank" for label in labels)
        return f"{self.column} = {join_words(texts, 4)}"

    def _total(self, label: int, parts: list[int]) -> _Overlap:
        text = f"left out the rows with {self._named([label])}, which are totals of those with "
        notice = Notice(f"{text}{self._named(parts)}.", Topic.LEFT_OUT)
        over, under = self.sums.gaps(label, parts)
        if max(over, under) > MATERIAL_SHARE:
            side = f"{over:.0%} less" if over > under else f"{under:.0%} more"
            notice = warning(
                f"{notice} But these add up to {side}. To use the totals, keep that value alone."
            )
        return _Overlap(notice, (label,), tuple(parts))

    def _by_ages(self, label: int, others: list[int]) -> _Overlap | None:
        band = self.bands[self.texts[label]]
        bands = {n: self.bands[self.texts[n]] for n in others if self.texts[n] in self.bands}
        if parts := sorted((n for n in bands if band.holds(bands[n])), key=bands.__getitem__):
            ages = [bands[part] for part in parts]
            is_tiled = (ages[0].first, ages[-1].last) == band and all(
                before.last + 1 >= after.first for before, after in pairwise(ages)
            )
            if band == (0, np.inf):  # All ages may include the unknown.
                parts = min(parts, others, key=lambda some: sum(self.sums.gaps(label, some)))
            if is_tiled or sum(self.sums.gaps(label, parts)) <= MATERIAL_SHARE:
                return self._total(label, parts)
            text = f"left out the rows with {self._named(parts)}, as {band} includes them."
            return _Overlap(Notice(text, Topic.LEFT_OUT), tuple(parts), (label,))
        for other in bands.values():
            if band.first < other.first <= band.last:
                text = f"the ages {band} and {other} overlap, so some people are counted twice."
                return _Overlap(warning(f"{text} Keep the rows of bands that do not overlap."))
        return None

    def _by_numbers(self, label: int, others: list[int]) -> _Overlap | None:
        sums, text = self.sums, self.texts[label]
        is_doubtful = is_named = means_everyone(text)
        smaller = sums.never_above(label, others)
        for parts in (others, sums.likely_parts(label, smaller)):
            if len(parts) < 2:
                continue
            (over, under), sizes = sums.gaps(label, parts), sums.low[:, parts].sum(axis=0)
            # Men are about as many as women and those of unknown sex together.
            is_spread = sizes.max() < 0.9 * sizes.sum()
            is_loose = is_spread and parts is others and not means_the_rest(text)
            if over + under <= (MATERIAL_SHARE if is_loose else _ROUNDING if is_spread else 1e-9):
                evidence = sums.evidence(label, parts)
                is_chance = self.are_people and text[3:].isalpha() and sums.are_fixed_shares(parts)
                # A total may hold more than its parts, but never less.
                if is_named or (evidence > _PROOF and not is_chance and under <= _ROUNDING):
                    return self._total(label, parts)
                is_doubtful |= evidence > _PROOF / 2
            elif is_loose and over < _NEAR and under < _ROUNDING:
                is_doubtful |= sums.evidence(label, parts) > _PROOF
        if is_named and smaller == others:
            return self._total(label, others)
        doubt = warning(
            f"{self._named([label])} looks like the total of other rows, but the numbers do not "
            "prove it, so it was added to them. If it is a total, keep all the other values."
        )
        return _Overlap(doubt) if is_doubtful and not means_the_rest(text) else None
