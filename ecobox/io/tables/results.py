"""Format tables of results as CSV and JSON, at full precision."""

import json
import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from ecobox.io.tables.cells import escape_formula


def as_csv(frame: pd.DataFrame) -> str:
    """Format a table as CSV in which no text can run as a spreadsheet formula."""

    def escape(cell: Any) -> Any:
        return escape_formula(cell) if isinstance(cell, str) else cell

    table = with_index_as_column(frame)
    for position, dtype in enumerate(table.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            table.isetitem(position, table.iloc[:, position].map(escape).to_numpy())
    return table.to_csv(index=False, header=list(map(escape, table.columns)), lineterminator="\n")


def as_json(result: object) -> str:
    """Format a result as JSON. A table becomes a list of rows, and NaN and infinity become null."""
    return json.dumps(_to_json_types(result), indent=2, ensure_ascii=False, allow_nan=False) + "\n"


def with_index_as_column(frame: pd.DataFrame) -> pd.DataFrame:
    """Move a named index into the first columns, and drop an index that has no name."""
    return frame.reset_index(drop=not any(frame.index.names), allow_duplicates=True)


def _to_json_types(item: Any) -> Any:
    if isinstance(item, pd.DataFrame):
        # A column can have the same name as the index, as when a group is named "year".
        item = item.rename(columns={n: f"{n} ({item.columns.name})" for n in item.index.names if n})
        return _to_json_types(with_index_as_column(item).to_dict("records"))
    if isinstance(item, Mapping):
        return {key: _to_json_types(entry) for key, entry in item.items()}
    if isinstance(item, list | tuple):
        return [_to_json_types(entry) for entry in item]
    return None if isinstance(item, float) and not math.isfinite(item) else item
