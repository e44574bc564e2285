"""How alike species' diets are, and which species can share a box (Pauly 1981)."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from ecobox.errors import EcoboxError, warn
from ecobox.estimators.inputs import DataTable, Positive, Share, enough, require
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate
from ecobox.limits import MAX_GROUPS
from ecobox.text import list_names

if TYPE_CHECKING:
    import pandas as pd

_NO_FOOD = r"(total|sum|n|no\.?|(n|no\.?|number)?\W*(of )?stomachs|sample.?size|year)\W*"


@estimator(unit="")
def diet_overlap(data: DataTable) -> Estimate:
    """The overlap of each pair of diets, 1 − ½·Σ|p_i − p_h|: 0 for none, and 1 for the same.

    data : a table with a row for each species, its name first, and a column for each food, as
        shares, percentages or amounts

    Source: Pauly 1981.
    """
    return Estimate(table=_overlap(_shares(data)))


@estimator(unit="")
def diet_boxes(
    data: DataTable, boxes: Positive | None = None, min_overlap: Share = 0.6
) -> Estimate:
    """Group species into boxes by the overlap of their diets, with average linkage.

    The table gives each species its box, and its overlap with the mean diet of that box.

    data : a table as for diet_overlap
    boxes : how many boxes to make, in place of min_overlap
    min_overlap : the least mean overlap at which two sets of species are joined

    Source: Pauly 1981.
    """
    import pandas as pd
    from scipy.cluster.hierarchy import cut_tree, linkage

    shares = _shares(data)
    distances = 1 - _overlap(shares).to_numpy()[np.triu_indices(len(shares), 1)]
    tree = linkage(distances, "average")
    if boxes is None:
        boxes = len(shares) - int((tree[:, 2] <= 1 - min_overlap + 1e-12).sum())
    message = f"boxes is {{}}; give a whole number from 1 to {len(shares)}."
    require((boxes == np.round(boxes)) & (boxes <= len(shares)), message, boxes)
    labels = pd.factorize(cut_tree(tree, n_clusters=[int(boxes)])[:, 0])[0] + 1
    means = shares.groupby(labels).transform("mean")
    table = {
        "box": labels,
        "overlap_with_box": 1 - (shares - means).abs().sum(axis=1) / 2,
        "main_food_of_box": means.idxmax(axis=1),
    }
    return Estimate(int(boxes), table=pd.DataFrame(table).sort_values("box", kind="stable"))


def _overlap(shares: "pd.DataFrame") -> "pd.DataFrame":
    import pandas as pd

    p = shares.to_numpy()
    overlap = np.clip([1 - np.abs(p - row).sum(axis=1) / 2 for row in p], 0, 1)
    return pd.DataFrame(overlap, shares.index, shares.index.rename("with"))


def _shares(data: Any) -> "pd.DataFrame":
    import pandas as pd

    try:
        table = pd.DataFrame(data)
        words = list(table.select_dtypes(exclude="number").columns)
        if words and isinstance(table.index, pd.RangeIndex):
            # The column with the most different entries holds the names.
            names = max(words, key=lambda column: table[column].nunique())
            table = table.set_index(names)
            words.remove(names)
        if words:
            warn(f"the column {list_names(map(str, words))} is not numbers, and was left out.")
        table = table.drop(columns=words)
        table = table.astype(float).fillna(0)
    except (TypeError, ValueError):
        raise EcoboxError("the diet table must hold names first, and then only numbers.") from None
    if isinstance(table.index, pd.RangeIndex):
        raise EcoboxError("the diet table needs a column of names.")
    if extra := _columns_of_no_food(table):
        warn(f"the column {list_names(map(str, extra))} is not a food, and was left out.")
        table = table.drop(columns=extra)
    if _sum_to_whole(table.sum(axis=0)) and not _sum_to_whole(table.sum(axis=1)):
        warn("the columns sum to 1 or 100 and the rows do not, so each column is taken as a diet.")
        table = table.T
    enough(len(table), 2, "species")
    require(len(table) <= MAX_GROUPS, "there are {} species, and the limit is 2,000.", len(table))
    for fault, rows in (
        ("a negative or infinite share", ~((table >= 0) & (table < np.inf)).all(axis=1)),
        ("no food", table.sum(axis=1) == 0),
        ("more than one row", table.index.duplicated()),
    ):
        if rows.any():
            raise EcoboxError(
                f"{list_names(map(str, table.index[rows]))}: {fault} in the diet table."
            )
    return table.div(table.sum(axis=1), axis=0).rename_axis(index="species", columns=None)


def _columns_of_no_food(table: "pd.DataFrame") -> list[Any]:
    """Totals and sample sizes: by their headings, or since the rest of each row is a whole diet."""
    named = [column for column in table if re.fullmatch(_NO_FOOD, str(column).strip().lower())]
    rest = table.drop(columns=named)
    sums = rest.sum(axis=1)
    if _sum_to_whole(sums) or _sum_to_whole(rest.sum(axis=0)):
        return named
    return named + [column for column in rest if _sum_to_whole(sums - rest[column])][-1:]


def _sum_to_whole(sums: "pd.Series[float]") -> bool:
    return any(np.allclose(sums, whole, rtol=0.03) for whole in (1, 100))
