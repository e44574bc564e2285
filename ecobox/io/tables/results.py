"""Tables of results as CSV and JSON, at full precision."""

import json
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ecobox.io.tables.table import spreadsheet_text


def as_csv(frame: pd.DataFrame) -> str:
    def safe(cell: Any) -> Any:
        return spreadsheet_text(cell) if isinstance(cell, str) else cell

    table = with_index_as_column(frame)
    for position, dtype in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            table.isetitem(position, table.iloc[:, position].map(safe).to_numpy())
    return table.to_csv(index=False, header=list(map(safe, table.columns)), lineterminator="\n")


def as_json(result: object) -> str:
    """A table becomes a list of rows. JSON has no NaN or infinity, so those become null."""
    return json.dumps(_plain(result), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def with_index_as_column(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)


def _plain(item: Any) -> Any:
    if isinstance(item, pd.DataFrame):
        # A group can be named "year".
        item = item.rename(columns={n: f"{n} ({item.columns.name})" for n in item.index.names if n})
        return _plain(with_index_as_column(item).to_dict("records"))
    if isinstance(item, Mapping):
        return {key: _plain(entry) for key, entry in item.items()}
    if isinstance(item, list | tuple):
        return [_plain(entry) for entry in item]
    return None if isinstance(item, float) and not math.isfinite(item) else item
