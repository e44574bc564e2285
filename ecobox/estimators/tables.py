"""The tables of data that were published with the equations."""

import csv
from importlib.resources import files
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def read_paper_table(name: str) -> dict[str, list[Any]]:
    """Read the columns of one of the CSV files in the package's data folder."""
    text = (files("ecobox.estimators") / "data" / f"{name}.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    return {
        key: [cell if key in ("species", "activity") else float(cell or "nan") for cell in cells]
        for key, cells in zip(header, zip(*rows, strict=True), strict=True)
    }


def palomares1989_stocks() -> "pd.DataFrame":
    """Load the 33 stocks that the equation of `palomares1989` was fitted to.

    Returns
    -------
    pandas.DataFrame
        Indexed by ``species``, in the form that `fit_qb_regression` takes. The columns are
        ``w_inf`` (g), ``temperature`` (°C), ``aspect_ratio``, ``herbivore`` (1 or 0) and
        ``qb_percent_per_day`` (% of biomass per day).

    Notes
    -----
    Source: Palomares and Pauly 1989, Table 2 [1]_.

    References
    ----------
    .. [1] Palomares, M.L. and Pauly, D. 1989. A multiple regression model for predicting the food
       consumption of marine fish populations. Australian Journal of Marine and Freshwater Research
       40: 259–273.

    Examples
    --------
    >>> from ecobox.estimators import palomares1989_stocks
    >>> stocks = palomares1989_stocks()
    >>> len(stocks), float(stocks.loc["Thunnus thynnus", "w_inf"])
    (33, 622000.0)
    """
    import pandas as pd

    return pd.DataFrame(read_paper_table("palomares1989")).set_index("species")


def gill_areas() -> "pd.DataFrame":
    """Load the gill areas of the 31 species that the equations of `gill_area` were fitted to.

    Returns
    -------
    pandas.DataFrame
        Indexed by ``species``, in the form that `fit_gill_area` takes. The columns are ``weight``
        (g), ``gill_area`` (cm² per g), ``aspect_ratio`` (NaN where unknown) and ``activity``
        ("active", "intermediate" or "sluggish").

    Notes
    -----
    Source: Jarre et al. 1991, Table 2 [1]_, with the measurements of Gray 1954 [2]_.

    References
    ----------
    .. [1] Jarre, A., Palomares, M.L., Soriano, M.L., Sambilay, V.C., Jr. and Pauly, D. 1991. Some
       new analytical and comparative methods for estimating the food consumption of fish. ICES
       Marine Science Symposia 193: 99–108.
    .. [2] Gray, I.E. 1954. Comparative study of the gill area of marine fishes. Biological Bulletin
       107: 219–225.

    Examples
    --------
    >>> from ecobox.estimators import gill_areas
    >>> species = gill_areas()
    >>> len(species), float(species.loc["Scomber scombrus", "gill_area"])
    (31, 11.58)
    """
    import pandas as pd

    return pd.DataFrame(read_paper_table("gill_areas")).set_index("species")
