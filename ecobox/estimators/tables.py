"""The papers' own data."""

import csv
from importlib.resources import files
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def columns_of(name: str) -> dict[str, list[Any]]:
    text = (files("ecobox.estimators") / "data" / f"{name}.csv").read_text(encoding="utf-8")
    header, *rows = csv.reader(line for line in text.splitlines() if not line.startswith("#"))
    return {
        key: [cell if key in ("species", "activity") else float(cell or "nan") for cell in cells]
        for key, cells in zip(header, zip(*rows, strict=True), strict=True)
    }


def palomares1989_stocks() -> "pd.DataFrame":
    """The 33 stocks of Palomares and Pauly 1989, Table 2, as `fit_qb_regression` takes them."""
    import pandas as pd

    return pd.DataFrame(columns_of("palomares1989")).set_index("species")


def gill_areas() -> "pd.DataFrame":
    """Gray's 31 species, from Jarre et al. 1991, Table 2, as `fit_gill_area` takes them."""
    import pandas as pd

    return pd.DataFrame(columns_of("gill_areas")).set_index("species")
