"""Scalar covariates as columns of the design, after the intercept."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ..base.arrays import Floats
from ..base.errors import CurveMapError
from ..base.text import join_words


@dataclass(frozen=True)
class Term:
    column: str
    level: str | None = None
    """For a category, the level that is compared with the reference."""
    reference: str | None = None

    @property
    def name(self) -> str:
        if self.level is None:
            return self.column
        return f"{self.column}: {self.level} (against {self.reference})"

    def values(self, table: pd.DataFrame) -> Floats:
        column = table[self.column]
        return (column if self.level is None else column.astype(str) == self.level).to_numpy(float)


def covariate_terms(table: pd.DataFrame) -> tuple[Term, ...]:
    """A term per number, and per level of a category but its most frequent."""
    terms = []
    for name, column in table.items():
        if pd.api.types.is_numeric_dtype(column):
            terms.append(Term(str(name)))
            continue
        counts = column.astype(str).value_counts().sort_index()
        reference = str(counts.idxmax())
        terms += [Term(str(name), level, reference) for level in counts.index if level != reference]
    return tuple(terms)


def control_matrix(terms: tuple[Term, ...], table: pd.DataFrame) -> Floats:
    return np.column_stack([np.ones(len(table)), *(term.values(table) for term in terms)])


def redundant_columns(design: Floats) -> list[int]:
    """The columns that the ones before them already determine."""
    sizes = np.linalg.norm(design, axis=0)
    frame = np.empty((len(design), 0))
    redundant = []
    for number, column in enumerate((design / np.where(sizes > 0, sizes, 1)).T):
        for _ in range(2):
            column = column - frame @ (column @ frame)
        if (length := np.linalg.norm(column)) < 1e-10:
            redundant.append(number)
        else:
            frame = np.column_stack([frame, column / length])
    return redundant


def check_known_levels(trained_on: pd.DataFrame, table: pd.DataFrame) -> None:
    for name, column in trained_on.items():
        if pd.api.types.is_numeric_dtype(column):
            continue
        if unknown := sorted(set(table[name].astype(str)) - set(column.astype(str))):
            raise CurveMapError(
                f"The models were fitted without {join_words(unknown)} in the covariate {name}, so "
                "they cannot predict for those areas. Leave out those areas, or that covariate."
            )
