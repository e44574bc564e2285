"""Niche overlap: how alike two groups are in their prey, or in their predators."""

import numpy as np
import pandas as pd

from ecobox.arrays import Floats


def niche_overlap(proportions: Floats, names: list[str]) -> pd.DataFrame:
    """Return EwE's overlap index for each pair of columns, leaving out columns that are all 0."""
    groups = np.flatnonzero(proportions.any(axis=0))
    products = proportions[:, groups].T @ proportions[:, groups]
    index = pd.Index([names[i] for i in groups], name="group")
    sums = products.diagonal() + products.diagonal()[:, None]
    return pd.DataFrame(2 * products / sums, index, index.rename("with"))
