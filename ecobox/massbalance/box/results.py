"""The table of boxes, and Pauly's checks of each box's ration and conversion efficiency."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from ecobox.arrays import Floats, ratio
from ecobox.massbalance.box.flows import PERCENT_PER_DAY, BoxSolution, is_range
from ecobox.massbalance.ecopath import SteadyState
from ecobox.massbalance.imbalances import Imbalance
from ecobox.text import rounded


def build_box_table(solution: BoxSolution, state: SteadyState) -> pd.DataFrame:
    """Build the table `FoodWeb.boxes`."""
    boxes, ranges, consumers = solution.boxes, solution.ranges, solution.solved_consumers
    z, qb = solution.rate_ranges
    f = ratio(state.catch, state.biomass)
    ration, conversion = _compute_checked_rates(solution, state)
    expected = np.where(np.isnan(boxes.qb), boxes.ration, np.outer([0.99, 1.01], boxes.qb))
    is_assumed = is_range(ranges.intake)
    ends = {
        **_compute_fishing_ranges(solution, z),
        "biomass": np.where(np.isnan(state.biomass), np.nan, ranges.biomass),
        "z": np.where(consumers, z, np.nan),
        "to_predators": ranges.flows.sum(axis=2),
        "intake": np.where(consumers, ranges.intake, np.nan),
        "ration_percent_per_day": np.where(consumers, qb / PERCENT_PER_DAY, np.nan),
    }
    columns = {
        "trophic_level": state.trophic_level,
        "catch": state.catch,
        "z": np.where(state.inputs.living, state.pb, np.nan),
        "m": np.where(state.inputs.living, state.pb - f, np.nan),
        "f": np.where(state.inputs.living, f, np.nan),
        "biomass": state.biomass,
        "to_predators": state.predation,
        "intake": np.where(consumers, state.consumption, np.nan),
        "ration_percent_per_day": ration / PERCENT_PER_DAY,
        "conversion_percent": 100 * conversion,
        "ration_check": _classify(ration, expected, is_assumed),
        "conversion_check": _classify(conversion, boxes.conversion, is_assumed | is_range(z)),
        "completed": np.any([is_range(pair) for pair in ends.values()], axis=0),
    }
    for key, pair in ends.items():
        low, high = np.where(is_range(pair), pair, columns[key])
        columns |= {f"{key}_low": low, f"{key}_high": high}
    return pd.DataFrame(columns, pd.Index(boxes.names, name="group"))


def _compute_fishing_ranges(solution: BoxSolution, z: Floats) -> dict[str, Floats]:
    boxes, biomass = solution.boxes, solution.ranges.biomass
    stated = np.array([rates.f for rates in boxes.rates], dtype=float)
    f = np.where(np.isnan(stated), ratio(boxes.catch, biomass[::-1], np.nan), stated)
    m = np.where(np.isnan(boxes.m), np.maximum(z - f[::-1], 0), boxes.m)
    catch = np.where(boxes.catch > 0, boxes.catch, f * biomass)
    return {"catch": catch, "m": np.where(solution.solved_consumers, m, np.nan), "f": f}


def _compute_checked_rates(solution: BoxSolution, state: SteadyState) -> tuple[Floats, Floats]:
    """Compute each box's ration (as Q/B) and its conversion efficiency (as P/Q)."""
    conversion = ratio(state.production, state.consumption, np.nan)
    return np.where(solution.solved_consumers, state.qb, np.nan), conversion


def _classify(values: Floats, expected: Floats, assumed: Any = False) -> np.ndarray:
    is_low, is_high = values < expected[0] * (1 - 1e-9), values > expected[1] * (1 + 1e-9)
    cases = [np.isnan(values), is_low, is_high, assumed]
    return np.select(cases, ["", "low", "high", "assumed"], "ok")


def check_box_ranges(solution: BoxSolution, state: SteadyState) -> Iterator[Imbalance]:
    """Yield the boxes whose ration or conversion efficiency is outside its expected range."""
    boxes, (rations, conversions) = solution.boxes, _compute_checked_rates(solution, state)
    rations = np.where(np.isnan(boxes.qb), rations, np.nan)  # an entered Q/B has its own warning
    for i, name in enumerate(boxes.names):
        failed = []
        for quantity, values, expected, scale, unit in (
            ("ration", rations, boxes.ration, 1 / PERCENT_PER_DAY, "% of body weight per day"),
            ("conversion efficiency", conversions, boxes.conversion, 100, "%"),
        ):
            outcome = _classify(values[i], expected[:, i])
            if outcome in ("low", "high"):
                low, high = (rounded(end * scale) for end in expected[:, i])
                side = "below" if outcome == "low" else "above"
                number = rounded(values[i] * scale)
                failed.append(
                    f"its {quantity} is {number}{unit}, {side} the expected {low}–{high}%"
                )
        if failed:
            cause = f"{', and '.join(failed)}."
            if len(failed) == 2 and is_range(solution.ranges.intake[:, i]):
                cause += " No intake satisfies both ranges, so one between them is used."
            yield Imbalance(name, cause)
