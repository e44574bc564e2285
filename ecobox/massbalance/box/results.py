"""The box method's own table, and Pauly's two checks."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ecobox.arrays import Floats, ratio
from ecobox.massbalance.box.as_ecopath import is_range, rate_ranges
from ecobox.massbalance.box.flows import PERCENT_A_DAY, BoxSolution
from ecobox.massbalance.ecopath import SteadyState
from ecobox.massbalance.verdict import Imbalance
from ecobox.text import rounded


def box_table(solution: BoxSolution, state: SteadyState) -> pd.DataFrame:
    boxes, ranges = solution.boxes, solution.ranges
    z, qb = rate_ranges(solution)
    f = ratio(state.catch, state.biomass)
    ration, conversion = _checked(solution, state)
    expected = np.where(np.isnan(boxes.qb), boxes.ration, np.outer([0.99, 1.01], boxes.qb))
    ends = {
        **_fishing_ranges(solution, z),
        "biomass": np.where(np.isnan(state.biomass), np.nan, ranges.biomass),
        "z": np.where(boxes.eats & ~solution.unsized, z, np.nan),
        "to_predators": ranges.flows.sum(axis=2),
        "intake": np.where(boxes.eats & ~solution.unsized, ranges.intake, np.nan),
        "ration_percent_per_day": np.where(
            boxes.eats & ~solution.unsized, qb / PERCENT_A_DAY, np.nan
        ),
    }
    columns = {
        "trophic_level": state.trophic_level,
        "catch": state.catch,
        "z": np.where(state.inputs.living, state.pb, np.nan),
        "m": np.where(state.inputs.living, state.pb - f, np.nan),
        "f": np.where(state.inputs.living, f, np.nan),
        "biomass": state.biomass,
        "to_predators": state.predation,
        "intake": np.where(boxes.eats & ~solution.unsized, state.consumption, np.nan),
        "ration_percent_per_day": ration / PERCENT_A_DAY,
        "conversion_percent": 100 * conversion,
        "ration_check": _verdicts(ration, expected, is_range(ranges.intake)),
        "conversion_check": _verdicts(
            conversion, boxes.conversion, is_range(ranges.intake) | is_range(z)
        ),
        "completed": np.any([is_range(pair) for pair in ends.values()], axis=0),
    }
    for key, pair in ends.items():
        low, high = np.where(is_range(pair), pair, columns[key])
        columns |= {f"{key}_low": low, f"{key}_high": high}
    return pd.DataFrame(columns, pd.Index(boxes.names, name="group"))


def _fishing_ranges(solution: BoxSolution, z: Floats) -> dict[str, Floats]:
    boxes, biomass = solution.boxes, solution.ranges.biomass
    stated = np.array([rates.f for rates in boxes.rates], dtype=float)
    f = np.where(np.isnan(stated), ratio(boxes.catch, biomass[::-1], np.nan), stated)
    m = np.where(np.isnan(boxes.m), np.maximum(z - f[::-1], 0), boxes.m)
    catch = np.where(boxes.catch > 0, boxes.catch, f * biomass)
    return {"catch": catch, "m": np.where(boxes.eats & ~solution.unsized, m, np.nan), "f": f}


def _checked(solution: BoxSolution, state: SteadyState) -> tuple[Floats, Floats]:
    conversion = ratio(state.production, state.consumption, np.nan)
    return np.where(solution.boxes.eats & ~solution.unsized, state.qb, np.nan), conversion


def _verdicts(values: Floats, expected: Floats, assumed: Any = False) -> np.ndarray:
    cases = [
        np.isnan(values),
        values < expected[0] * (1 - 1e-9),
        values > expected[1] * (1 + 1e-9),
        assumed,
    ]
    return np.select(cases, ["", "low", "high", "assumed"], "ok")


def check_box_ranges(solution: BoxSolution, state: SteadyState) -> Iterator[Imbalance]:
    """The rations and conversions that lie outside their ranges."""
    boxes, (rations, conversions) = solution.boxes, _checked(solution, state)
    rations = np.where(np.isnan(boxes.qb), rations, np.nan)  # a gap from a known qb is a warning
    for i, name in enumerate(boxes.names):
        failed = []
        for what, values, expected, scale, unit in (
            ("ration", rations, boxes.ration, 1 / PERCENT_A_DAY, "% a day"),
            ("conversion", conversions, boxes.conversion, 100, "%"),
        ):
            verdict = _verdicts(values[i], expected[:, i])
            if verdict in ("low", "high"):
                low, high = (rounded(end * scale) for end in expected[:, i])
                side = "below" if verdict == "low" else "above"
                number = rounded(values[i] * scale)
                failed.append(f"its {what} is {number}{unit}, {side} {low}–{high}%")
        if failed:
            is_compromise = len(failed) == 2 and is_range(solution.ranges.intake[:, i])
            why = " No intake meets both ranges, so it lies between them." * bool(is_compromise)
            yield Imbalance(name, f"{', and '.join(failed)}.{why}")
