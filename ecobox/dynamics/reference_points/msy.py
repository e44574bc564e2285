"""`msy`: the yields of a whole web at equilibrium, and the fishing that gives the most."""

import html
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.arrays import Floats, ratio
from ecobox.dynamics.reference_points.equilibria import EXTINCT, Equilibria
from ecobox.dynamics.reference_points.equilibrium_yields import Harvest, SteadyFishing
from ecobox.dynamics.reference_points.group_yields import F_LEVELS, GroupYields, group_yields
from ecobox.dynamics.reference_points.optimal_efforts import Search
from ecobox.dynamics.reference_points.pope_approximation import PopeApproximation
from ecobox.dynamics.run import sizes_of, start_of, unsized
from ecobox.errors import EcoboxError
from ecobox.limits import MAX_FLEETS_OPTIMISED, MAX_GROUPS_AT_EQUILIBRIUM
from ecobox.massbalance import FoodWeb, get_solved, require_web
from ecobox.model import Scenario, get_origin, is_number
from ecobox.text import did_you_mean, list_names, quote, rounded

# Under this share of its unfished biomass, a group counts as depleted.
DEPLETED = 0.2
ALL_FLEETS = "All fleets"
_TRADE_OFF_SHARES = (0.0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.75)
_MOST_IN_POPE = 30
# As a multiple of the model's biomass.
_BOUNDLESS = 1e6


@dataclass(frozen=True)
class Equilibrium:
    """`groups` has biomass, its share of the unfished biomass, F and catch; `fleets` their take."""

    groups: pd.DataFrame
    fleets: pd.DataFrame
    is_stable: bool


class ReferencePoints:
    """What `msy` gives. Each table is worked out when it is first asked for."""

    def __init__(
        self, web: FoodWeb, scenario: Scenario, min_biomass: float, max_effort: float
    ) -> None:
        self.web, self.min_biomass, self.max_effort = web, min_biomass, max_effort
        self._solved, self._dynamics = start_of(web), scenario.dynamics
        state = self._solved.state
        self._names, self._fleets = state.inputs.names, state.inputs.fishery.names
        self._fishing = SteadyFishing(self._solved)
        self._equilibria = Equilibria(self._solved, self._dynamics)
        self._search = Search(self._harvest, self._status, max_effort)
        self._now = self._search.at(self._fishing.as_now)
        self._unfished = self._search.at(0 * self._fishing.as_now).rest.biomass
        # A group has no unfished biomass to be kept above if it lives off the fishery, or if only
        # fishing holds it down.
        self._is_boundless = self._unfished > _BOUNDLESS
        self._watched = state.inputs.living & ~unsized(state) & (self._unfished > 0.01)
        self._watched &= ~self._is_boundless
        self._is_fishing = state.inputs.fishery.catch.sum(axis=1) > 0
        self._is_priced = (state.inputs.fishery.landings * state.inputs.fishery.prices).sum(
            axis=1
        ) > 0

    @cached_property
    def system(self) -> pd.DataFrame:
        """The totals now, at MSY and at MEY, with a `note` on any bound that an optimum lies on."""
        rows = {
            name: self._totals(one) | self._verdict(name, one) for name, one in self._points.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("point")

    @cached_property
    def efforts(self) -> pd.DataFrame:
        """Each fleet's effort at those points, as a multiple of the model's."""
        efforts = {name: one.effort for name, one in self._points.items()}
        return pd.DataFrame(efforts, pd.Index(self._fleets, name="fleet")).rename_axis(
            columns="point"
        )

    @cached_property
    def biomass(self) -> pd.DataFrame:
        """Each group's biomass at those points, as a share of its unfished biomass."""
        shares = {name: self._shares(one) for name, one in self._points.items()}
        return pd.DataFrame(shares, pd.Index(self._names, name="group")).rename_axis(
            columns="point"
        )

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each fished group's F_MSY: with the web responding, and `_alone`, with it held still."""
        size, rows = sizes_of(self._solved.state), {}
        for i, (web, alone) in self._group_yields.items():
            row: dict[str, Any] = {"f": self._fishing.f[i], "catch": self._now.catch[i]}
            for suffix, best in (("", web.best), ("_alone", alone.best)):
                row[f"f_msy{suffix}"], row[f"msy{suffix}"] = best.rest.pressure.f[i], best.catch[i]
                row[f"biomass_msy{suffix}"] = best.rest.biomass[i] * size[i]
            bounded = ["F_MSY"] * web.is_on_bound + ["F_MSY alone"] * alone.is_on_bound
            note = f"{' and '.join(bounded)}: on the bound of {F_LEVELS[-1]} times P/B." * bool(
                bounded
            )
            is_stable = self._equilibria.is_stable(web.best.rest)
            rows[self._names[i]] = row | {"is_stable": is_stable, "note": note}
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("group")

    @cached_property
    def group_curves(self) -> pd.DataFrame:
        """Each fished group's catch and biomass by its F, with the `web` responding or held."""
        size = sizes_of(self._solved.state)
        rows = [
            (
                self._names[i],
                web,
                one.rest.pressure.f[i],
                one.catch[i],
                one.rest.biomass[i] * size[i],
            )
            for i, both in self._group_yields.items()
            for web, yields in zip(("responding", "held"), both, strict=True)
            for one in yields.curve
        ]
        return pd.DataFrame(rows, columns=["group", "web", "f", "catch", "biomass"])

    @cached_property
    def fleet_curves(self) -> pd.DataFrame:
        """The totals as the effort of all fleets rises, and of each with the others as they are."""
        levels = np.union1d(
            self.max_effort * np.linspace(0, 1, 25) ** 1.5, [min(1, self.max_effort)]
        )
        chosen = {ALL_FLEETS: self._is_fishing}
        if self._is_fishing.sum() > 1:
            alone = np.eye(len(self._fleets), dtype=bool)
            chosen |= {self._fleets[i]: alone[i] for i in np.flatnonzero(self._is_fishing)}
        rows = []
        for name, fleets in chosen.items():
            for level in levels:
                one = self._search.at(np.where(fleets, level, 1.0))
                own = {"fleet": name, "effort": level, "own_landings": one.landings[fleets].sum()}
                rows.append(own | self._totals(one))
        return pd.DataFrame(rows)

    @cached_property
    def trade_off(self) -> pd.DataFrame:
        """The most that can be landed with every group above each share of its unfished biomass."""
        rows = {}
        for share in sorted({*_TRADE_OFF_SHARES, self.min_biomass}, reverse=True):
            if best := self._search.best(_landings, self._is_fishing, share):
                rows[share] = self._totals(best)
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("min_biomass").sort_index()

    def equilibrium(
        self, effort: float | Mapping[str, float] = 1.0, f: Mapping[str, float] | None = None
    ) -> Equilibrium:
        """Where the web comes to rest at an effort, for all or by fleet, and an F by group."""
        efforts = self._fishing.as_now.copy()
        by_fleet = effort if hasattr(effort, "items") else dict.fromkeys(self._fleets, effort)
        for i, level in _levels(by_fleet, self._fleets, "fleet", "effort").items():
            efforts[i] = level
        fs = _levels(f if f is not None else {}, self._names, "group", "f")
        one = self._fishing.harvest(self._equilibria, efforts, fs, self._search.at(efforts))
        groups = {
            "biomass": one.rest.biomass * self._solved.state.biomass,
            "share_of_unfished": self._shares(one),
            "f": one.f,
            "catch": one.catch,
        }
        money = {k: np.where(self._is_priced, getattr(one, k), np.nan) for k in ("value", "profit")}
        fleets = {"effort": efforts, "landings": one.landings} | money
        return Equilibrium(
            pd.DataFrame(groups, pd.Index(self._names, name="group")),
            pd.DataFrame(fleets, pd.Index(self._fleets, name="fleet")),
            self._equilibria.is_stable(one.rest),
        )

    def pope(self, groups: Sequence[str] = (), fleets: Sequence[str] = ()) -> PopeApproximation:
        """Pope's model for the F and catch of some groups, or the effort and landings of fleets."""
        if (len(groups) > 0) == (len(fleets) > 0):
            raise EcoboxError("name either the groups or the fleets for Pope's model.")
        noun, known = ("group", self._names) if len(groups) else ("fleet", self._fleets)
        names = groups if len(groups) else fleets
        chosen = list(
            _levels(dict.fromkeys([names] if isinstance(names, str) else names, 0), known, noun, "")
        )
        if len(chosen) > _MOST_IN_POPE:
            raise EcoboxError(f"Pope's model is derived for up to {_MOST_IN_POPE} {noun}s.")
        last = self._now

        def yields(levels: Floats) -> Floats:
            nonlocal last
            effort = self._fishing.as_now.copy()
            f = dict(zip(chosen, levels, strict=True)) if noun == "group" else {}
            effort[[] if f else chosen] = 1.0 if f else levels
            last = self._fishing.harvest(self._equilibria, effort, f, last)
            return (last.catch if f else last.landings)[chosen]

        base = scale = np.ones(len(chosen))
        if noun == "group":
            base = self._now.f[chosen]
            scale = np.where(
                base > 0, base, np.nan_to_num(self._solved.state.pb[chosen], nan=1) / 4
            )
        index = pd.Index([known[i] for i in chosen], name=noun)
        return PopeApproximation(index, base, scale, yields, self.web.model.unit)

    def _harvest(self, effort: Floats, near: Harvest | None) -> Harvest:
        return self._fishing.harvest(self._equilibria, effort, near=near)

    def _status(self, harvest: Harvest) -> Floats:
        return (harvest.rest.biomass / self._unfished)[self._watched]

    def _shares(self, harvest: Harvest) -> Floats:
        unfished = np.where((self._unfished > EXTINCT) & ~self._is_boundless, self._unfished, 0.0)
        return ratio(
            np.where(harvest.rest.biomass > EXTINCT, harvest.rest.biomass, 0.0), unfished, np.nan
        )

    @cached_property
    def _points(self) -> dict[str, Harvest]:
        if (count := int(self._is_fishing.sum())) > MAX_FLEETS_OPTIMISED:
            text = f"it has {count} fleets, and up to {MAX_FLEETS_OPTIMISED} are optimised."
            raise EcoboxError(f"{text} Merge similar ones.")
        # MEY first, since its search may come across efforts that land more.
        least, has_prices = self.min_biomass, self._is_priced.any()
        mey = self._search.best(_profit, self._is_priced, least) if has_prices else None
        msy = self._search.best(_landings, self._is_fishing, least)
        points = {"Now": self._now, "MSY": msy, "MEY": mey}
        return {name: one for name, one in points.items() if one}

    @cached_property
    def _group_yields(self) -> dict[int, tuple[GroupYields, GroupYields]]:
        state, found = self._solved.state, {}
        species = [one.stages for one in self._solved.model.stanzas.values()]
        for i in np.flatnonzero(state.inputs.living & (state.catch > 0) & ~unsized(state)).tolist():
            own = next((stages for stages in species if self._names[i] in stages), [self._names[i]])
            held = Equilibria(self._solved, self._dynamics, np.isin(self._names, own))
            responding, alone = (
                group_yields(self._fishing, equilibria, i, state.pb[i])
                for equilibria in (self._equilibria, held)
            )
            found[i] = responding, alone
        return found

    def _totals(self, harvest: Harvest) -> dict[str, Any]:
        status, money = self._status(harvest), 1.0 if self._is_priced.any() else np.nan
        return {
            "landings": harvest.landings.sum(),
            "catch": harvest.catch.sum(),
            "value": harvest.value.sum() * money,
            "profit": harvest.profit.sum() * money,
            "depleted": int((status < DEPLETED - 1e-6).sum()),
            "extinct": int((harvest.rest.biomass[self._watched] < EXTINCT).sum()),
        }

    def _verdict(self, point: str, harvest: Harvest) -> dict[str, Any]:
        notes = list(self._oddities() if point == "Now" else self._bounds(point, harvest))
        if not harvest.rest.is_solved:
            notes.append("No equilibrium was found; these are the means of a long run.")
        return {"is_stable": self._equilibria.is_stable(harvest.rest), "note": " ".join(notes)}

    def _oddities(self) -> Iterator[str]:
        state, names = self._solved.state, np.array(self._names)
        landed = state.inputs.fishery.landings.sum()
        if abs(self._now.landings.sum() - landed) > 0.01 * landed:
            drifting = names[state.inputs.living & (np.nan_to_num(state.accumulation) != 0)]
            cause = f", by its accumulation of {list_names(drifting, most=4)}" * bool(len(drifting))
            yield f"The model itself lands {rounded(landed, 4)}, and drifts to this{cause}."
        if len(boundless := names[self._is_boundless & state.inputs.living]):
            text = "Without fishing these grow without end, and so have no unfished biomass:"
            yield f"{text} {list_names(boundless, most=6)}."

    def _bounds(self, point: str, harvest: Harvest) -> Iterator[str]:
        free = self._is_priced if point == "MEY" else self._is_fishing
        fleets, watched = np.array(self._fleets), np.array(self._names)[self._watched]
        is_limiting = (self._status(harvest) < self.min_biomass + 1e-4) & (self.min_biomass > 0)
        for names, text in (
            (
                fleets[free & (harvest.effort == self.max_effort)],
                f"Still rising at the bound of {self.max_effort:g} times the effort:",
            ),
            (fleets[free & (harvest.effort == 0)], "Stopped:"),
            (watched[is_limiting], f"Held at {self.min_biomass:.0%} of the unfished biomass:"),
            (watched[harvest.rest.biomass[self._watched] < EXTINCT], "Extinct:"),
            (fleets[self._is_fishing & ~free], "Without prices, and so left as now:"),
        ):
            if len(names):
                yield f"{text} {list_names(names, most=6)}."
        fishery = self._solved.state.inputs.fishery
        if point == "MEY" and (fishery.prices[fishery.landings > 0] == 1).all():
            yield "Every price is 1, as EwE leaves them, so value here is only weight."
        if point == "MEY" and not fishery.cost_share.any():
            yield "The model has no costs, so this is the greatest value."

    def __repr__(self) -> str:
        return f"<ReferencePoints of {quote(self.web.model.name)}>"

    def _repr_html_(self) -> str:
        table = self.system.to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        return f"<p><b>{html.escape(self.web.model.name)}</b> at equilibrium</p>{table}"


def _landings(harvest: Harvest) -> float:
    return float(harvest.landings.sum())


def _profit(harvest: Harvest) -> float:
    return float(harvest.profit.sum())


def _levels(given: Any, known: Iterable[str], noun: str, key: str) -> dict[int, float]:
    """By position."""
    known = list(known)
    if not hasattr(given, "items"):
        raise EcoboxError(f"{key} must be a table of {noun}s and numbers.")
    for name, level in given.items():
        if name not in known:
            hint = did_you_mean(str(name), known, f"The {noun}s are {list_names(known)}.")
            raise EcoboxError(f"{quote(name)} is not a {noun}. {hint}")
        if not (is_number(level) and 0 <= level < 1e6):
            raise EcoboxError(f"the {key} of {quote(name)} is {level!r}; give a number, 0 or more.")
    return {known.index(name): float(level) for name, level in given.items()}


def msy(
    web: FoodWeb, dynamics: Any = None, *, min_biomass: float = 0.0, max_effort: float = 10.0
) -> ReferencePoints:
    """Reference points and yield curves at equilibrium, with the whole web responding.

    `dynamics` is as in a `Scenario`. The system's optima keep every group above the share
    `min_biomass` of its unfished biomass, and each fleet's effort under `max_effort` times its own.
    """
    require_web(web, "msy")
    if not (is_number(min_biomass) and 0 <= min_biomass < 1):
        raise EcoboxError(f"min_biomass is {min_biomass!r}; give a share under 1 (0.3 for 30%).")
    if not (is_number(max_effort) and 1 <= max_effort <= 1000):
        raise EcoboxError(f"max_effort is {max_effort!r}; give a multiple from 1 to 1,000.")
    if len(web.model.groups) > MAX_GROUPS_AT_EQUILIBRIUM:
        text = f"equilibria are solved for up to {MAX_GROUPS_AT_EQUILIBRIUM} groups; merge some."
        raise EcoboxError(text)
    if not get_solved(web).state.catch.any() and not get_solved(web).is_qualitative:
        text = "it has no fleet that catches anything, so it has no MSY; add the catches."
        raise EcoboxError(text).in_file(get_origin(web.model).label)
    given = dynamics.dynamics if isinstance(dynamics, Scenario) else dynamics or {}
    return ReferencePoints(web, Scenario(dynamics=given), float(min_biomass), float(max_effort))
