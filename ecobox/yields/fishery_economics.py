"""A fishery's economics, with costs in proportion to effort (Pauly 1981, Figure 8)."""

import html
import math
from dataclasses import dataclass, field

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.text import rounded
from ecobox.yields.curves import YieldCurve
from ecobox.yields.inputs import POSITIVE, check


@dataclass(frozen=True)
class Economics:
    """`table` has the effort, catch, revenue, cost and profit at each point.

    Cost is the full cost, whoever pays it; under a subsidy, the loss is what the subsidy pays.
    """

    curve: YieldCurve
    price: float
    cost: float
    subsidy: float
    conclusion: str
    table: pd.DataFrame = field(repr=False)

    def _repr_html_(self) -> str:
        table = self.table.to_html(float_format=lambda x: rounded(x, 4))
        return f"<p>{html.escape(self.conclusion)}</p>{table}"


def economics(curve: YieldCurve, price: float, cost: float, subsidy: float = 0) -> Economics:
    """MEY, MSY and the open-access equilibrium, for a price of catch and a cost of effort.

    `subsidy` is the share of the cost that fishers do not pay themselves.
    """
    if not isinstance(curve, YieldCurve):
        raise EcoboxError('economics() takes one curve, such as fits.curves["fox"].')
    share = (lambda x: 0 <= x <= 0.999, "a share of the cost from 0 to below 1 (0.2 for 20%)")
    check([("price", price, POSITIVE), ("cost", cost, POSITIVE), ("subsidy", subsidy, share)])
    break_even = cost / price / curve.cpue_at_zero
    efforts = {
        "MEY": curve.x_at_slope(break_even) / curve.decline if break_even < 1 else 0.0,
        "MSY": curve.effort_msy,
        "open access": _open_access(curve, break_even),
    }
    if subsidy:
        efforts["subsidised"] = _open_access(curve, break_even * (1 - subsidy))
    table = pd.DataFrame({"effort": {p: f for p, f in efforts.items() if math.isfinite(f)}})
    table["catch"] = curve.catch(table["effort"])
    table["revenue"], table["cost"] = price * table["catch"], cost * table["effort"]
    profit = table["revenue"] - table["cost"]
    table["profit"] = profit.where(profit.abs() > 1e-9 * table["cost"], 0.0)
    table = table.rename_axis("point")
    return Economics(curve, price, cost, subsidy, _conclusion(table, subsidy), table)


def _open_access(curve: YieldCurve, break_even: float) -> float:
    """Effort grows until the catch per effort just pays for it."""
    return curve.x_at_cpue(break_even) / curve.decline if break_even < 1 else 0.0


def _conclusion(table: pd.DataFrame, subsidy: float) -> str:
    effort, catch = (table[key].map(rounded) for key in ("effort", "catch"))
    text = "Fishing does not pay at any effort."
    if table["effort"]["MEY"]:
        text = (
            f"Profit is greatest, {rounded(table['profit']['MEY'])}, at an effort of "
            f"{effort['MEY']}. Open access: effort {effort['open access']}, and no profit."
        )
    if subsidy and table["effort"]["subsidised"]:
        change = (
            "lowers" if table["catch"]["subsidised"] < table["catch"]["open access"] else "raises"
        )
        text += (
            f" A subsidy of {100 * subsidy:g}% takes effort to {effort['subsidised']}, and "
            f"{change} the catch from {catch['open access']} to {catch['subsidised']}."
        )
    return text
