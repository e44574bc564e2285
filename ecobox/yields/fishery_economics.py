"""The economics of a fishery whose costs are proportional to effort (Pauly 1981, Figure 8)."""

import html
import math
from dataclasses import dataclass, field

import pandas as pd

from ecobox.errors import EcoboxError
from ecobox.text import rounded
from ecobox.yields.curves import YieldCurve
from ecobox.yields.inputs import POSITIVE, validate


@dataclass(frozen=True)
class Economics:
    """The economic reference points of a yield curve, as returned by `economics`.

    Attributes
    ----------
    curve : Schaefer, Fox or Asymptotic
        The yield curve.
    price, cost, subsidy : float
        The inputs of `economics`.
    conclusion : str
        The main results, in words.
    table : pandas.DataFrame
        The index, ``point``, has the rows "MEY" (maximum economic yield), "MSY", "open access"
        and, if there is a subsidy, "subsidised". The asymptotic curve has no row "MSY". The
        columns are:

        - ``effort``, ``catch``: in the units of the curve.
        - ``revenue``, ``cost``, ``profit``: in the currency of the price. The cost is the full
          cost, whoever pays it, so the loss in the row "subsidised" is what the subsidy pays.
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
    """Find the maximum economic yield (MEY) and the open-access equilibrium of a yield curve.

    Parameters
    ----------
    curve : Schaefer, Fox or Asymptotic
        The yield curve, such as ``fit_curves(catch, effort).curves["fox"]``.
    price : float
        The price of one unit of catch, in any currency. It must be above 0.
    cost : float
        The cost of one unit of effort, in the same currency. It must be above 0.
    subsidy : float, default 0
        The fraction of the cost that the fishers do not pay, from 0 to 0.999.

    Returns
    -------
    Economics
        A ``table`` of effort, catch, revenue, cost and profit at each point, and a ``conclusion``.

    Raises
    ------
    EcoboxError
        If `curve` is not one yield curve, or if a number is outside its range.

    Notes
    -----
    At effort f, with equilibrium catch Y(f)::

        profit = price·Y(f) − cost·f

    MEY is the catch at which profit is greatest. Under open access, effort grows until the fishers
    make no profit, so that price·Y(f) = (1 − subsidy)·cost·f. The price is constant, and future
    profit is not discounted.

    References
    ----------
    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.
    Figure 8.

    Examples
    --------
    >>> curve = ecobox.yields.Schaefer(cpue_at_zero=0.1, decline=0.001)
    >>> result = ecobox.yields.economics(curve, price=1, cost=0.04)
    >>> result.table["effort"].round().to_dict()
    {'MEY': 300.0, 'MSY': 500.0, 'open access': 600.0}
    """
    if not isinstance(curve, YieldCurve):
        raise EcoboxError('economics() takes one curve, such as fits.curves["fox"].')
    fraction = (lambda x: 0 <= x <= 0.999, "a fraction of the cost from 0 to 0.999 (0.2 for 20%)")
    validate(("price", price, POSITIVE), ("cost", cost, POSITIVE), ("subsidy", subsidy, fraction))
    break_even = cost / price / curve.cpue_at_zero  # the relative CPUE that just covers the cost
    efforts = {
        "MEY": curve.x_at_slope(break_even) / curve.decline if break_even < 1 else 0.0,
        "MSY": curve.effort_msy,
        "open access": _open_access_effort(curve, break_even),
    }
    if subsidy:
        efforts["subsidised"] = _open_access_effort(curve, break_even * (1 - subsidy))
    table = pd.DataFrame({"effort": {p: f for p, f in efforts.items() if math.isfinite(f)}})
    table["catch"] = curve.catch(table["effort"])
    table["revenue"], table["cost"] = price * table["catch"], cost * table["effort"]
    profit = table["revenue"] - table["cost"]
    table["profit"] = profit.where(profit.abs() > 1e-9 * table["cost"], 0.0)
    table = table.rename_axis("point")
    return Economics(curve, price, cost, subsidy, _write_conclusion(table, subsidy), table)


def _open_access_effort(curve: YieldCurve, break_even: float) -> float:
    """Return the effort at which the catch per unit effort just covers the cost."""
    return curve.x_at_cpue(break_even) / curve.decline if break_even < 1 else 0.0


def _write_conclusion(table: pd.DataFrame, subsidy: float) -> str:
    effort, catch, profit = (table[key].map(rounded) for key in ("effort", "catch", "profit"))
    text = "Fishing is not profitable at any effort."
    if table["effort"]["MEY"]:
        text = (
            f"The greatest profit is {profit['MEY']}, at an effort of {effort['MEY']}. Under open "
            f"access, effort rises to {effort['open access']} and there is no profit."
        )
    if subsidy and table["effort"]["subsidised"]:
        is_lower = table["catch"]["subsidised"] < table["catch"]["open access"]
        text += (
            f" With a subsidy of {100 * subsidy:g}%, effort rises to {effort['subsidised']}, and "
            f"the catch {'falls' if is_lower else 'rises'} from {catch['open access']} to "
            f"{catch['subsidised']}."
        )
    return text
