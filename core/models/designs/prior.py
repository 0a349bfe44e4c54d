"""A Gaussian-process prior on β(t), and the grid of its settings that a fit averages over."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag

from ...base.arrays import Floats

LENGTHS = (0.05, 0.1, 0.2, 0.4, 0.8)
"""Over what share of the window β(t) changes. All are equally likely."""
SIGNAL_TO_NOISE = np.exp(np.arange(-6, 14.25, 0.5))
LOG_PRIOR = np.log(np.sqrt(SIGNAL_TO_NOISE) / (1 + SIGNAL_TO_NOISE))
# With several functions, each in turn may carry this many times the others' signal.
SIGNAL_RATIOS = np.exp([-6, -3, 3, 6])


@dataclass(frozen=True, eq=False)
class Prior:
    """The design's columns come in blocks, one for each function."""

    roots: tuple[Floats, ...]
    """For a block of q columns, lengths by q by q: roots of its correlation matrices."""

    def candidates(self, gram: Floats) -> Floats:
        """c by p by p: equally likely roots of the coefficients' covariance, up to a factor.

        `gram` is the columns' p by p matrix of products. It frees each block of its units.
        """
        count, start, blocks = len(self.roots), 0, []
        for roots in self.roots:
            block = slice(start, start + roots.shape[1])
            start = block.stop
            signals = (roots * (gram[block, block] @ roots)).sum(axis=(1, 2))
            blocks.append(roots / np.sqrt(np.maximum(signals, 1e-300))[:, None, None])
        # Of two functions, raising one is lowering the other.
        varied = np.eye(count)[: count if count > 2 else count - 1]
        shares = [np.ones(count), *(ratio**one for one in varied for ratio in SIGNAL_RATIOS)]
        return np.array(
            [
                block_diag(*(np.sqrt(part) * root for part, root in zip(share, roots, strict=True)))
                for roots in zip(*blocks, strict=True)
                for share in shares
            ]
        )


def matern_roots(places: Floats) -> Floats:
    """For each length, a root of the Matérn 3/2 correlations among places in [0, 1]."""
    distances = np.sqrt(3) * np.abs(places[:, None] - places) / np.reshape(LENGTHS, (-1, 1, 1))
    sizes, axes = np.linalg.eigh((1 + distances) * np.exp(-distances))
    return axes * np.sqrt(np.maximum(sizes, 0))[:, None, :]
