"""Standard errors by linearisation, for a sample of clusters within strata, drawn with replacement.

    variance = Σ_s  n_s / (n_s − 1) · Σ_c (z_sc − mean of z_s)²

z_sc is a cluster's sum of each row's influence on the estimate. A group is a domain of the whole sample: clusters
that have none of its rows count with z = 0. A stratum with one cluster is measured from zero, which errs high.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from io_tables.arrays import Floats, Integers


@dataclass(frozen=True)
class Design:
    cluster: Integers | None  # Of each row. None if every row is its own.
    stratum: Integers  # Of each cluster.

    @cached_property
    def sizes(self) -> Integers:
        return np.bincount(self.stratum)

    def errors(self, influence: Floats, rows: Integers) -> Floats:
        """One for each row of `influence`, whose columns belong to these rows of the survey."""
        if len(self.stratum) < 2:
            return np.full(len(influence), np.nan)
        clusters = rows
        if self.cluster is not None:
            codes, clusters = pd.factorize(self.cluster[rows])
            influence = np.array([np.bincount(codes, z) for z in influence])
        n, stratum = self.sizes, self.stratum[clusters]
        correction = np.where(n > 1, n / np.maximum(n - 1, 1), 1)
        if len(n) == 1:
            variance = correction * (np.einsum("ij,ij->i", influence, influence) - influence.sum(axis=1) ** 2 / n)
        else:
            sums = np.array([np.bincount(stratum, z, len(n)) for z in influence])
            variance = influence**2 @ correction[stratum] - sums**2 @ (correction * (n > 1) / n)
        return np.asarray(np.sqrt(np.maximum(variance, 0)))
