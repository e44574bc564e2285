"""Diet overlap between species, and the grouping of species by their diets (Pauly 1981)."""

import re
from typing import TYPE_CHECKING, Any

import numpy as np

from ecobox.errors import EcoboxError, warn
from ecobox.estimators.inputs import DataTable, Positive, Proportion, require, require_points
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import Estimate
from ecobox.limits import MAX_GROUPS
from ecobox.text import list_names

if TYPE_CHECKING:
    import pandas as pd

_NOT_A_FOOD = r"(total|sum|n|no\.?|(n|no\.?|number)?\W*(of )?stomachs|sample.?size|year)\W*"


@estimator(unit="")
def diet_overlap(data: DataTable) -> Estimate:
    """Calculate the overlap between the diets of each pair of species.

    Parameters
    ----------
    data : pandas.DataFrame or dict
        Table with one row for each species: its name, and then a column for each food, as
        proportions, percentages or amounts.

    Returns
    -------
    Estimate
        Its `table` has the overlaps, with the species as both index and columns. It has no value.

    Warns
    -----
    InputWarning
        If a column of text, totals or sample sizes is left out, or if the diets are in columns.

    Notes
    -----
    The equation is::

        overlap = 1 - sum(|p1 - p2|) / 2, summed over the foods, where p1 and p2
            are the proportions of a food in the two diets in data

    The overlap is 0 for diets with no food in common, and 1 for identical diets. Each diet is
    scaled to sum to 1. The table can have 2 to 2,000 species.

    Source: Pauly 1981 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1981. The nature, investigation and management of tropical multispecies
       fisheries. Regional Training Courses on Fishery Statistics, Samutprakarn, Thailand.
       AFS/81/LO/7, 36 p.

    Examples
    --------
    >>> from ecobox.estimators import diet_overlap
    >>> diets = {"species": ["Grouper", "Snapper"], "fish": [70, 50], "shrimp": [30, 50]}
    >>> diet_overlap(diets).table["Grouper"].round(2).to_dict()
    {'Grouper': 1.0, 'Snapper': 0.8}
    """
    return Estimate(table=_overlap(_read_diets(data)))


@estimator(unit="")
def diet_boxes(
    data: DataTable, boxes: Positive | None = None, min_overlap: Proportion = 0.6
) -> Estimate:
    """Sort species into boxes (functional groups) by the overlap of their diets.

    The method's value is the number of boxes.

    Parameters
    ----------
    data : pandas.DataFrame or dict
        Table of diets, as for `diet_overlap`.
    boxes : int, optional
        Number of boxes to make; if left out, `min_overlap` decides.
    min_overlap : float, default 0.6
        Lowest mean overlap at which two sets of species are joined.

    Returns
    -------
    Estimate
        The number of boxes. Its `table` is indexed by ``species``. The columns are ``box``
        (numbered from 1), ``overlap_with_box`` (with the mean diet of the box, from 0 to 1) and
        ``main_food_of_box``.

    Notes
    -----
    The equation is::

        overlap = 1 - sum(|p1 - p2|) / 2, summed over the foods, where p1 and p2
            are the proportions of a food in the two diets in data
        The two sets of species with the highest mean overlap are joined. This is
            repeated while that overlap is at least min_overlap, or until the
            number of sets equals boxes.

    This is clustering by average linkage. The table gives the box of each species, and its overlap
    with the mean diet of that box.

    Source: Pauly 1981 [1]_.

    References
    ----------
    .. [1] Pauly, D. 1981. The nature, investigation and management of tropical multispecies
       fisheries. Regional Training Courses on Fishery Statistics, Samutprakarn, Thailand.
       AFS/81/LO/7, 36 p.

    Examples
    --------
    >>> from ecobox.estimators import diet_boxes
    >>> diets = {
    ...     "species": ["Grouper", "Snapper", "Sardine"],
    ...     "fish": [70, 50, 0],
    ...     "shrimp": [30, 50, 10],
    ...     "plankton": [0, 0, 90],
    ... }
    >>> diet_boxes(diets).table["box"].to_dict()
    {'Grouper': 1, 'Snapper': 1, 'Sardine': 2}
    """
    import pandas as pd
    from scipy.cluster.hierarchy import cut_tree, linkage

    diets = _read_diets(data)
    distances = 1 - _overlap(diets).to_numpy()[np.triu_indices(len(diets), 1)]
    tree = linkage(distances, "average")
    if boxes is None:
        boxes = len(diets) - int((tree[:, 2] <= 1 - min_overlap + 1e-12).sum())
    message = f"boxes is {{}}; give a whole number from 1 to {len(diets)}."
    require((boxes == np.round(boxes)) & (boxes <= len(diets)), message, boxes)
    labels = pd.factorize(cut_tree(tree, n_clusters=[int(boxes)])[:, 0])[0] + 1
    means = diets.groupby(labels).transform("mean")
    table = {
        "box": labels,
        "overlap_with_box": 1 - (diets - means).abs().sum(axis=1) / 2,
        "main_food_of_box": means.idxmax(axis=1),
    }
    return Estimate(int(boxes), table=pd.DataFrame(table).sort_values("box", kind="stable"))


def _overlap(diets: "pd.DataFrame") -> "pd.DataFrame":
    import pandas as pd

    p = diets.to_numpy()
    overlap = np.clip([1 - np.abs(p - row).sum(axis=1) / 2 for row in p], 0, 1)
    return pd.DataFrame(overlap, diets.index, diets.index.rename("with"))


def _read_diets(data: Any) -> "pd.DataFrame":
    """Return the diets as proportions, with a row for each species and a column for each food."""
    import pandas as pd

    try:
        table = pd.DataFrame(data)
        text_columns = list(table.select_dtypes(exclude="number").columns)
        if text_columns and isinstance(table.index, pd.RangeIndex):
            # The column with the most different entries holds the names.
            names = max(text_columns, key=lambda column: table[column].nunique())
            table = table.set_index(names)
            text_columns.remove(names)
        if text_columns:
            warn(f"columns that are not numbers were left out: {list_names(text_columns)}.")
        table = table.drop(columns=text_columns)
        table = table.astype(float).fillna(0)
    except (TypeError, ValueError):
        raise EcoboxError("the diet table must hold species names, then only numbers.") from None
    if isinstance(table.index, pd.RangeIndex):
        raise EcoboxError("the diet table needs a column of species names.")
    if extra := _find_non_food_columns(table):
        warn(f"a total or a sample size is not a food. Columns left out: {list_names(extra)}.")
        table = table.drop(columns=extra)
    if _is_near_1_or_100(table.sum(axis=0)) and not _is_near_1_or_100(table.sum(axis=1)):
        warn("the columns sum to 1 or 100 and the rows do not, so each column is taken as a diet.")
        table = table.T
    require_points(len(table), 2, "species")
    require(len(table) <= MAX_GROUPS, "there are {} species; the limit is 2,000.", len(table))
    for fault, rows in (
        ("a negative or infinite value", ~((table >= 0) & (table < np.inf)).all(axis=1)),
        ("no food", table.sum(axis=1) == 0),
        ("more than one row", table.index.duplicated()),
    ):
        if rows.any():
            raise EcoboxError(f"the diet table has {fault} for {list_names(table.index[rows])}.")
    return table.div(table.sum(axis=1), axis=0).rename_axis(index="species", columns=None)


def _find_non_food_columns(table: "pd.DataFrame") -> list[Any]:
    """Find totals and sample sizes, by their headings or because diets sum to 1 without them."""
    named = [column for column in table if re.fullmatch(_NOT_A_FOOD, str(column).strip().lower())]
    others = table.drop(columns=named)
    sums = others.sum(axis=1)
    if _is_near_1_or_100(sums) or _is_near_1_or_100(others.sum(axis=0)):
        return named
    return named + [column for column in others if _is_near_1_or_100(sums - others[column])][-1:]


def _is_near_1_or_100(sums: "pd.Series[float]") -> bool:
    return any(np.allclose(sums, whole, rtol=0.03) for whole in (1, 100))
