"""`ReferencePoints`: the tables of MSY, MEY and yield curves at equilibrium."""

import html
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.reference_points.equilibrium_solver import EXTINCT, EquilibriumSolver
from ecobox.dynamics.reference_points.group_msy import F_LEVELS, GroupYields, find_group_msy
from ecobox.dynamics.reference_points.optimal_efforts import EffortSearch
from ecobox.dynamics.reference_points.pope_approximation import PopeApproximation
from ecobox.dynamics.reference_points.yields import Fishery, Yields
from ecobox.dynamics.run import (
    describe_unknown_name,
    find_unknown_biomass,
    get_biomass_scale,
    prepare_baseline,
)
from ecobox.errors import EcoboxError
from ecobox.limits import MAX_FLEETS_OPTIMISED
from ecobox.massbalance import FoodWeb
from ecobox.model import Scenario, is_number
from ecobox.text import list_names, quote, rounded

# Below this proportion of its unfished biomass, a group counts as depleted.
DEPLETED = 0.2
ALL_FLEETS = "All fleets"
_TRADE_OFF_SHARES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75)
_MAX_IN_POPE = 30
# Above this relative biomass, a group counts as growing without limit.
_UNBOUNDED = 1e6


@dataclass(frozen=True)
class Equilibrium:
    """The food web at equilibrium under constant fishing, from `ReferencePoints.equilibrium`.

    Attributes
    ----------
    groups : pandas.DataFrame
        Index: ``group``. Columns: ``biomass`` (in the model's unit, such as t/km²),
        ``share_of_unfished`` (as a proportion of the unfished biomass), ``f`` (per year) and
        ``catch`` (in the model's unit per year).
    fleets : pandas.DataFrame
        Index: ``fleet``. Columns: ``effort`` (relative to the Ecopath baseline), ``landings`` (in
        the model's unit per year), and ``value`` and ``profit`` (in money per unit of area per
        year; NaN without prices).
    is_stable : bool
        False if a small disturbance grows, so that the food web would not keep these yields. It is
        also False if no equilibrium was found; the tables then hold the means of a long run.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> equilibrium = ecobox.msy(web).equilibrium(effort=0.5)
    >>> equilibrium.fleets["effort"].tolist(), equilibrium.is_stable
    ([0.5, 0.5], True)
    """

    groups: pd.DataFrame
    fleets: pd.DataFrame
    is_stable: bool


class ReferencePoints:
    """Reference points and yield curves at equilibrium, as `msy` returns them.

    Each table is computed when it is first used. The points are "Now" (the equilibrium at the
    effort of the Ecopath baseline), "MSY" (maximum sustainable yield: the greatest total landings)
    and, if the model has prices, "MEY" (maximum economic yield: the greatest total profit). An
    optimum is left out if no efforts satisfy `min_biomass`.

    Attributes
    ----------
    system : pandas.DataFrame
        The totals at each point.
    efforts : pandas.DataFrame
        Each fleet's effort at each point.
    biomass : pandas.DataFrame
        Each group's biomass at each point, relative to its unfished biomass.
    groups : pandas.DataFrame
        Each fished group's F_MSY and MSY.
    group_curves, fleet_curves : pandas.DataFrame
        Yield curves against each group's F, and against each fleet's effort.
    trade_off : pandas.DataFrame
        The greatest landings under each of several limits on biomass.
    web : FoodWeb
        The Ecopath baseline.
    min_biomass, max_effort : float
        The arguments of `msy`.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> points = ecobox.msy(web)
    >>> points.groups.loc["Grouper", ["f", "f_msy"]].astype(float).round(2).tolist()
    [0.25, 0.43]
    """

    def __init__(
        self, web: FoodWeb, scenario: Scenario, min_biomass: float, max_effort: float
    ) -> None:
        self.web, self.min_biomass, self.max_effort = web, min_biomass, max_effort
        self._solved, self._dynamics = prepare_baseline(web), scenario.dynamics
        state, fishery = self._solved.state, self._solved.state.inputs.fishery
        self._names, self._fleets = state.inputs.names, fishery.names
        self._fishing = Fishery(self._solved)
        self._solver = EquilibriumSolver(self._solved, self._dynamics)
        self._search = EffortSearch(self._solve, self._status, max_effort)
        self._baseline = self._search.find_yields(self._fishing.baseline_effort)
        self._unfished = self._search.find_yields(
            0 * self._fishing.baseline_effort
        ).solution.biomass
        # The biomass limit cannot apply to a group that depends on the fishery for its food, or
        # that only fishing keeps from growing without limit.
        self._is_unbounded = self._unfished > _UNBOUNDED
        self._is_protected = state.inputs.living & ~find_unknown_biomass(state)
        self._is_protected &= (self._unfished > 0.01) & ~self._is_unbounded
        self._is_fishing = fishery.catch.sum(axis=1) > 0
        self._is_priced = (fishery.landings * fishery.prices).sum(axis=1) > 0

    @cached_property
    def system(self) -> pd.DataFrame:
        """The totals for the whole fishery at each point.

        Index: ``point``, which is "Now", "MSY" or "MEY". Columns:

        - ``landings``, ``catch``: totals in the model's unit per year (such as t/km²/year).
        - ``value``, ``profit``: totals in money per unit of area per year; NaN without prices.
        - ``depleted``: the number of groups below 20% of their unfished biomass.
        - ``extinct``: the number of groups that have died out.
        - ``is_stable``: False if a small disturbance of the equilibrium grows.
        - ``note``: any bound that the optimum lies on, and other cautions.
        """
        points = self._points.items()
        rows = {name: self._totals(one) | self._assess(name, one) for name, one in points}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("point")

    @cached_property
    def efforts(self) -> pd.DataFrame:
        """Each fleet's effort at each point, relative to the Ecopath baseline.

        Index: ``fleet``. One column for each point of `system`.
        """
        efforts = {name: one.effort for name, one in self._points.items()}
        return pd.DataFrame(efforts, list(self._fleets)).rename_axis(index="fleet", columns="point")

    @cached_property
    def biomass(self) -> pd.DataFrame:
        """Each group's biomass at each point, as a proportion of its unfished biomass.

        Index: ``group``. One column for each point of `system`. It is NaN for a group that dies
        out, or grows without limit, when there is no fishing.
        """
        shares = {name: self._shares(one) for name, one in self._points.items()}
        return pd.DataFrame(shares, list(self._names)).rename_axis(index="group", columns="point")

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each fished group's F_MSY and MSY, with the fishing of the other groups unchanged.

        Index: ``group``. Each F is per year, each biomass is in the model's unit (such as t/km²),
        and each catch is in that unit per year. Columns:

        - ``f``, ``catch``: the baseline F, and the catch at the point "Now".
        - ``f_msy``, ``msy``, ``biomass_msy``: at the maximum, with the whole food web responding.
        - ``f_msy_alone``, ``msy_alone``, ``biomass_msy_alone``: the same, with the other groups
          held at the Ecopath baseline.
        - ``is_stable``: False if a small disturbance of the equilibrium at ``f_msy`` grows.
        - ``note``: whether an F_MSY lies on its upper bound, which is 5 times the group's P/B.
        """
        size, rows = get_biomass_scale(self._solved.state), {}
        for i, (web, alone) in self._group_yields.items():
            row: dict[str, Any] = {"f": self._fishing.f[i], "catch": self._baseline.catch[i]}
            for suffix, best in (("", web.best), ("_alone", alone.best)):
                row[f"f_msy{suffix}"] = best.solution.pressure.f[i]
                row[f"msy{suffix}"] = best.catch[i]
                row[f"biomass_msy{suffix}"] = best.solution.biomass[i] * size[i]
            bounded = ["F_MSY"] * web.is_on_bound + ["Single-species F_MSY"] * alone.is_on_bound
            note = f"{' and '.join(bounded)} reached the upper bound of {F_LEVELS[-1]} times P/B."
            is_stable = self._solver.is_stable(web.best.solution)
            rows[self._names[i]] = row | {"is_stable": is_stable, "note": note if bounded else ""}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("group")

    @cached_property
    def group_curves(self) -> pd.DataFrame:
        """Each fished group's equilibrium catch and biomass against its own F.

        One row for each point on a curve. Columns: ``group``; ``web``, which is "responding", or
        "held" if the other groups are held at the Ecopath baseline; ``f`` (per year); ``catch`` (in
        the model's unit per year); and ``biomass`` (in the model's unit).
        """
        size, names = get_biomass_scale(self._solved.state), self._names
        rows = []
        for i, both in self._group_yields.items():
            for web, yields in zip(("responding", "held"), both, strict=True):
                for one in yields.curve:
                    f, biomass = one.solution.pressure.f[i], one.solution.biomass[i] * size[i]
                    rows.append((names[i], web, f, one.catch[i], biomass))
        return pd.DataFrame(rows, columns=["group", "web", "f", "catch", "biomass"])

    @cached_property
    def fleet_curves(self) -> pd.DataFrame:
        """The equilibrium totals against the effort of all fleets together, and of each fleet.

        One row for each point on a curve. While one fleet varies, the others keep their baseline
        effort. Columns:

        - ``fleet``: the fleet whose effort varies, or "All fleets".
        - ``effort``: relative to the Ecopath baseline, from 0 to `max_effort`.
        - ``own_landings``: the landings of that fleet, in the model's unit per year.
        - ``landings``, ``catch``, ``value``, ``profit``, ``depleted``, ``extinct``: as in `system`.
        """
        levels = np.union1d(self.max_effort * np.linspace(0, 1, 25) ** 1.5, [1])
        chosen = {ALL_FLEETS: self._is_fishing}
        if self._is_fishing.sum() > 1:
            alone = np.eye(len(self._fleets), dtype=bool)
            chosen |= {self._fleets[i]: alone[i] for i in np.flatnonzero(self._is_fishing)}
        rows = []
        for name, fleets in chosen.items():
            for level in levels:
                one = self._search.find_yields(np.where(fleets, level, 1.0))
                own = {"fleet": name, "effort": level, "own_landings": one.landings[fleets].sum()}
                rows.append(own | self._totals(one))
        return pd.DataFrame(rows)

    @cached_property
    def trade_off(self) -> pd.DataFrame:
        """The totals at MSY under each of several limits on biomass.

        Index: ``min_biomass``, the proportion of its unfished biomass that every group must keep.
        The columns ``landings``, ``catch``, ``value``, ``profit``, ``depleted`` and ``extinct`` are
        as in `system`.
        """
        rows = {}
        for share in sorted({*_TRADE_OFF_SHARES, self.min_biomass}, reverse=True):
            if best := self._search.maximise(_landings, self._is_fishing, share):
                rows[share] = self._totals(best)
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("min_biomass").sort_index()

    def equilibrium(
        self, effort: float | Mapping[str, float] = 1.0, f: Mapping[str, float] | None = None
    ) -> Equilibrium:
        """Find the equilibrium of the food web at given efforts and fishing mortalities.

        Parameters
        ----------
        effort : float or dict of str to float, default 1.0
            Effort relative to the Ecopath baseline: one number for all fleets, or a number by fleet
            name. A fleet that is not named keeps an effort of 1.
        f : dict of str to float, optional
            F per year, by group name. It replaces the F that the effort gives for that group.

        Returns
        -------
        Equilibrium
            The biomass and catch of each group, and the landings of each fleet.

        Raises
        ------
        EcoboxError
            If a name is unknown, or a value is negative or not a number.
        """
        efforts = self._fishing.baseline_effort.copy()
        by_fleet = effort if hasattr(effort, "items") else dict.fromkeys(self._fleets, effort)
        for i, level in _read_levels(by_fleet, self._fleets, "fleet", "effort").items():
            efforts[i] = level
        fs = _read_levels(f if f is not None else {}, self._names, "group", "f")
        one = self._fishing.solve(self._solver, efforts, fs, self._search.find_yields(efforts))
        groups = {
            "biomass": one.solution.biomass * self._solved.state.biomass,
            "share_of_unfished": self._shares(one),
            "f": one.f,
            "catch": one.catch,
        }
        money = {k: np.where(self._is_priced, getattr(one, k), np.nan) for k in ("value", "profit")}
        fleets = {"effort": efforts, "landings": one.landings} | money
        return Equilibrium(
            pd.DataFrame(groups, pd.Index(self._names, name="group")),
            pd.DataFrame(fleets, pd.Index(self._fleets, name="fleet")),
            self._solver.is_stable(one.solution),
        )

    def pope(self, groups: Sequence[str] = (), fleets: Sequence[str] = ()) -> PopeApproximation:
        """Derive Pope's multispecies yield model for some groups, or for some fleets.

        Parameters
        ----------
        groups : list of str, optional
            Up to 30 groups. The model relates their catches to their Fs.
        fleets : list of str, optional
            Up to 30 fleets. The model relates their landings to their efforts. Give either `groups`
            or `fleets`, and not both.

        Returns
        -------
        PopeApproximation
            The coefficients, and the error of the approximation.

        Raises
        ------
        EcoboxError
            If a name is unknown, or if Pope's model does not hold for one of them.
        """
        if (len(groups) > 0) == (len(fleets) > 0):
            raise EcoboxError("name either the groups or the fleets for Pope's model.")
        noun, known = ("group", self._names) if len(groups) else ("fleet", self._fleets)
        names = groups if len(groups) else fleets
        names = [names] if isinstance(names, str) else names
        chosen = list(_read_levels(dict.fromkeys(names, 0), known, noun, ""))
        if len(chosen) > _MAX_IN_POPE:
            raise EcoboxError(f"Pope's model can be derived for at most {_MAX_IN_POPE} {noun}s.")
        last = self._baseline

        def yields(levels: Floats) -> Floats:
            nonlocal last
            effort = self._fishing.baseline_effort.copy()
            f = dict(zip(chosen, levels, strict=True)) if noun == "group" else {}
            effort[[] if f else chosen] = 1.0 if f else levels
            last = self._fishing.solve(self._solver, effort, f, last)
            return (last.catch if f else last.landings)[chosen]

        base = scale = np.ones(len(chosen))
        if noun == "group":
            base = self._baseline.f[chosen]
            pb = np.nan_to_num(self._solved.state.pb[chosen], nan=1)
            scale = np.where(base > 0, base, pb / 4)
        index = pd.Index([known[i] for i in chosen], name=noun)
        return PopeApproximation(index, base, scale, yields, self.web.model.unit)

    def _solve(self, effort: Floats, near: Yields | None) -> Yields:
        return self._fishing.solve(self._solver, effort, near=near)

    def _status(self, yields: Yields) -> Floats:
        """Return the biomass of each protected group, relative to its unfished biomass."""
        return (yields.solution.biomass / self._unfished)[self._is_protected]

    def _shares(self, yields: Yields) -> Floats:
        """Return every biomass relative to its unfished biomass, or NaN where there is none."""
        unfished = np.where((self._unfished > EXTINCT) & ~self._is_unbounded, self._unfished, 0.0)
        biomass = np.where(yields.solution.biomass > EXTINCT, yields.solution.biomass, 0.0)
        return ratio(biomass, unfished, np.nan)

    @cached_property
    def _points(self) -> dict[str, Yields]:
        if (count := int(self._is_fishing.sum())) > MAX_FLEETS_OPTIMISED:
            text = f"{count} fleets fish, but at most {MAX_FLEETS_OPTIMISED} can be optimised."
            raise EcoboxError(f"{text} Merge similar fleets.")
        # MEY comes first, because its search may find efforts with higher landings.
        limit, has_prices = self.min_biomass, self._is_priced.any()
        mey = self._search.maximise(_profit, self._is_priced, limit) if has_prices else None
        msy = self._search.maximise(_landings, self._is_fishing, limit)
        points = {"Now": self._baseline, "MSY": msy, "MEY": mey}
        return {name: one for name, one in points.items() if one}

    @cached_property
    def _group_yields(self) -> dict[int, tuple[GroupYields, GroupYields]]:
        """The yield curves of each fished group: with the food web responding, and held."""
        state, found = self._solved.state, {}
        stanzas = [one.stages for one in self._solved.model.stanzas.values()]
        is_fished = state.inputs.living & (state.catch > 0) & ~find_unknown_biomass(state)
        for i in np.flatnonzero(is_fished).tolist():
            own = next((names for names in stanzas if self._names[i] in names), [self._names[i]])
            held = EquilibriumSolver(self._solved, self._dynamics, np.isin(self._names, own))
            responding = find_group_msy(self._fishing, self._solver, i, state.pb[i])
            found[i] = responding, find_group_msy(self._fishing, held, i, state.pb[i])
        return found

    def _totals(self, yields: Yields) -> dict[str, Any]:
        status, money = self._status(yields), 1.0 if self._is_priced.any() else np.nan
        return {
            "landings": yields.landings.sum(),
            "catch": yields.catch.sum(),
            "value": yields.value.sum() * money,
            "profit": yields.profit.sum() * money,
            "depleted": int((status < DEPLETED - 1e-6).sum()),
            "extinct": int((yields.solution.biomass[self._is_protected] < EXTINCT).sum()),
        }

    def _assess(self, point: str, yields: Yields) -> dict[str, Any]:
        """Return the stability and the note of one row of `system`."""
        is_now = point == "Now"
        notes = list(self._describe_baseline() if is_now else self._describe_bounds(point, yields))
        if not yields.solution.is_solved:
            notes.append("No equilibrium was found; these are the means of a long run.")
        return {"is_stable": self._solver.is_stable(yields.solution), "note": " ".join(notes)}

    def _describe_baseline(self) -> Iterator[str]:
        state, names = self._solved.state, np.array(self._names)
        landed = state.inputs.fishery.landings.sum()
        if abs(self._baseline.landings.sum() - landed) > 0.01 * landed:
            drifting = names[state.inputs.living & (np.nan_to_num(state.accumulation) != 0)]
            cause = f", because of the biomass accumulation of {list_names(drifting, most=4)}"
            text = f"The landings differ from those of the Ecopath baseline ({rounded(landed, 4)})"
            yield f"{text}{cause if len(drifting) else ''}."
        if len(unbounded := names[self._is_unbounded & state.inputs.living]):
            text = "Groups that grow without limit if unfished, and so have no unfished biomass:"
            yield f"{text} {list_names(unbounded, most=6)}."

    def _describe_bounds(self, point: str, yields: Yields) -> Iterator[str]:
        free = self._is_priced if point == "MEY" else self._is_fishing
        fleets, protected = np.array(self._fleets), np.array(self._names)[self._is_protected]
        is_limiting = (self._status(yields) < self.min_biomass + 1e-4) & (self.min_biomass > 0)
        at_bound = f"Fleets at the upper bound of effort, {self.max_effort:g} times the baseline:"
        for names, text in (
            (fleets[free & (yields.effort == self.max_effort)], at_bound),
            (fleets[free & (yields.effort == 0)], "Fleets that do not fish:"),
            (protected[is_limiting], f"Held at {self.min_biomass:.0%} of the unfished biomass:"),
            (protected[yields.solution.biomass[self._is_protected] < EXTINCT], "Extinct groups:"),
            (fleets[self._is_fishing & ~free], "Fleets without prices, kept at baseline effort:"),
        ):
            if len(names):
                yield f"{text} {list_names(names, most=6)}."
        fishery = self._solved.state.inputs.fishery
        if point == "MEY" and (fishery.prices[fishery.landings > 0] == 1).all():
            yield "Every price is 1, which is EwE's default, so landed value equals landed weight."
        if point == "MEY" and not fishery.cost_share.any():
            yield "The model has no costs, so MEY is the point with the greatest landed value."

    def __repr__(self) -> str:
        return f"<ReferencePoints of {quote(self.web.model.name)}>"

    def _repr_html_(self) -> str:
        table = self.system.to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        return f"<p><b>{html.escape(self.web.model.name)}</b> at equilibrium</p>{table}"


def _landings(yields: Yields) -> float:
    return float(yields.landings.sum())


def _profit(yields: Yields) -> float:
    return float(yields.profit.sum())


def _read_levels(given: Any, known: Sequence[str], noun: str, key: str) -> dict[int, float]:
    """Check a table of names and numbers, and return the numbers by position in `known`."""
    if not hasattr(given, "items"):
        raise EcoboxError(f"{key} must be a table of {noun}s and numbers.")
    for name, level in given.items():
        if name not in known:
            raise EcoboxError(describe_unknown_name(name, noun, known))
        if not (is_number(level) and 0 <= level < 1e6):
            raise EcoboxError(f"the {key} of {quote(name)} is {level!r}; give a number, 0 or more.")
    return {known.index(name): float(level) for name, level in given.items()}
