"""`FoodWeb`: the solved food web, its tables, and the verdict on its balance."""

import html
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from ecobox.arrays import Flags, Floats, ratio
from ecobox.errors import EcoboxError
from ecobox.massbalance.box import BoxSolution, build_box_table, check_box_ranges
from ecobox.massbalance.ecopath import SteadyState, omnivory
from ecobox.massbalance.imbalances import Imbalance, find_imbalances
from ecobox.massbalance.origins import build_origins_table
from ecobox.model import Model, describe_size
from ecobox.text import list_names, pluralise, quote, rounded

if TYPE_CHECKING:
    import networkx as nx


@dataclass(frozen=True)
class SolvedWeb:
    """The arrays behind a `FoodWeb`, which the other packages work on.

    `model` is the Ecopath model that was solved: the user's model with the derived inputs filled
    in. `boxes` is the solution of the box method, if that was used. A qualitative food web has
    links but no flows. If `state` uses negative diet proportions, `cleared` is the solution without
    them.
    """

    model: Model
    state: SteadyState
    boxes: BoxSolution | None = None
    is_qualitative: bool = False
    cleared: "SolvedWeb | None" = None

    @property
    def without_negative_diets(self) -> "SolvedWeb":
        """The solution for an analysis that follows the flows, which cannot be negative."""
        return self.cleared or self


@dataclass(frozen=True)
class Verdict:
    """Whether a food web balances. `findings` has the imbalances, then any failed box checks."""

    headline: str
    findings: list[Imbalance]


class FoodWeb:
    """A solved food web: the biomass and the flows of every group.

    `balance` returns it. Each table is a pandas DataFrame, and its own help lists the columns.

    Attributes
    ----------
    model : Model
        The model that was solved, as it was given.
    notes : tuple of str
        The warnings from reading and solving the model.
    is_balanced : bool
        False if an EE is above 1 or a respiration is negative.
    groups : pandas.DataFrame
        The basic estimates and the flows of each group.
    mortality : pandas.DataFrame
        Each living group's P/B, divided into its causes.
    fishing_mortality, predation_mortality : pandas.DataFrame
        Each living group's mortality by fleet, and by predator.
    detritus : pandas.DataFrame
        The flows into and out of each detritus group.
    fleets : pandas.DataFrame
        Each fleet's catch, value and profit.
    flows : pandas.DataFrame
        Every flow between two groups, or between a group and a fleet.
    origins : pandas.DataFrame
        Where each number came from.
    boxes : pandas.DataFrame
        The results of the box method, for a box model only.
    graph : networkx.DiGraph
        The feeding links and catches, from prey to predator and to fleet.

    Notes
    -----
    Biomass is in the model's unit, over the whole model area, and flows are in that unit per year.
    The help of the tables assumes the default unit, t/km². A number that is unknown or does not
    apply is NaN. The catch is always the landings plus the discards that die.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> web
    <FoodWeb "Example bay (illustrative)": 8 groups, 2 fleets, balanced>
    >>> web.mortality.loc[["Sardine"], ["pb", "fishing", "predation", "other"]].round(2)
              pb  fishing  predation  other
    group
    Sardine  1.8     0.74       0.22   0.83
    >>> list(web.graph.successors("Sardine"))
    ['Grouper', 'Purse seine']
    """

    def __init__(self, model: Model, solved: SolvedWeb, notes: tuple[str, ...] = ()) -> None:
        self.model = model
        self.notes = notes
        self._solved = solved
        self._state = solved.state

    @property
    def is_balanced(self) -> bool:
        """False if any EE is above 1, or any respiration (or excretion) is negative.

        A negative respiration in a stanza does not count, as in EwE.
        """
        return not find_imbalances(self.model, self._state)

    @cached_property
    def groups(self) -> pd.DataFrame:
        """The basic estimates and the flows of each group.

        The index is ``group``. The columns are:

        kind
            "consumer", "producer", "mixotroph" or "detritus".
        trophic_level
            Trophic level. Producers and detritus are at 1.
        biomass
            Biomass over the whole model area, t/km².
        pb, qb
            P/B and Q/B, per year. Unless it was entered, a detritus group's P/B is inflow /
            biomass.
        ee, pq
            Ecotrophic efficiency, and production / consumption. The EE of a group that is given a
            biomass of 0 is 0, or infinite if the group is eaten or caught.
        omnivory
            The omnivory index: the variance of the trophic levels of the prey.
        production, consumption, respiration
            t/km²/year.
        excretion
            Takes the place of respiration when the currency is a nutrient, t/km²/year.
        unassimilated_food
            Unassimilated consumption, t/km²/year.
        predation, catch
            What predators and fleets take of the group, t/km²/year.
        accumulation, net_emigration
            Biomass accumulation, and emigration minus immigration, t/km²/year.
        other_deaths
            Other mortality as a flow: production × (1 − EE), t/km²/year.
        flow_to_detritus
            Other mortality plus unassimilated consumption, including any part that is exported,
            t/km²/year. For a detritus group, what it passes to other detritus groups.
        habitat_fraction, biomass_in_habitat
            The proportion of the model area that is habitat, and the biomass there, t/km².
        completed, biomass_low, biomass_high
            For a box model only: see `boxes`.
        """
        state, inputs = self._state, self._state.inputs
        habitat = np.array([group.habitat_fraction for group in self.model.groups.values()])
        # As in EwE, the omnivory of a detritus group is that of its inflow.
        sources = inputs.diet.clip(0)
        sources[:, inputs.detritus] = ratio(state.detritus.from_groups, state.detritus.inflow)
        to_detritus = state.other_deaths + state.unassimilated
        to_detritus[inputs.detritus] = state.detritus.from_groups[inputs.detritus].sum(axis=1)
        has_pq = (state.consumption > 0) | state.absent
        groups = _build_table(
            inputs.names,
            trophic_level=state.trophic_level,
            biomass=state.biomass,
            pb=state.pb,
            qb=state.qb,
            ee=state.ee,
            pq=np.where(has_pq, ratio(state.pb, state.qb, np.nan), np.nan),
            omnivory=omnivory(sources, state.trophic_level),
            production=state.production,
            consumption=state.consumption,
            respiration=state.respiration,
            excretion=state.excretion,
            unassimilated_food=state.unassimilated,
            predation=state.predation,
            catch=state.catch,
            accumulation=state.accumulation,
            net_emigration=state.emigration - state.immigration,
            other_deaths=state.other_deaths,
            flow_to_detritus=to_detritus,
            habitat_fraction=habitat,
            biomass_in_habitat=state.biomass / habitat,
        )
        groups.insert(0, "kind", [group.kind for group in self.model.groups.values()])
        if self._solved.boxes is None:
            return groups
        return groups.join(self.boxes[["completed", "biomass_low", "biomass_high"]])

    @cached_property
    def boxes(self) -> pd.DataFrame:
        """The results of the box method for each box.

        The index is ``group``. The columns are:

        trophic_level
            Trophic level.
        catch, biomass
            The catch, t/km²/year, and the biomass, t/km².
        z, m, f
            Total, natural and fishing mortality, per year.
        to_predators, intake
            What predators take of the box, and what the box eats, t/km²/year.
        ration_percent_per_day
            Intake in percent of body weight per day.
        conversion_percent
            Conversion efficiency: production in percent of intake.
        ration_check, conversion_check
            "ok", "low" or "high", compared with the expected range. "assumed" if the value rests on
            that range, and empty if there is nothing to check.
        completed
            True if any of the box's numbers is the middle of a range.
        NAME_low, NAME_high
            The ends of the range of ``catch``, ``m``, ``f``, ``biomass``, ``z``, ``to_predators``,
            ``intake`` and ``ration_percent_per_day``. Without a range, both equal the number.

        Raises
        ------
        EcoboxError
            If the model is not a box model, or has no catches and no rates.
        """
        if self._solved.boxes is None:
            raise EcoboxError('only a model with method = "box" and catches or rates has boxes.')
        return build_box_table(self._solved.boxes, self._state)

    @cached_property
    def mortality(self) -> pd.DataFrame:
        """Each living group's P/B, divided into its causes.

        The index is ``group``. All the columns are per year, and the last five sum to the first:

        pb
            P/B.
        fishing, predation, other
            Fishing mortality, predation mortality and other mortality.
        accumulation, net_emigration
            The biomass accumulation rate and the net emigration rate.

        What is taken of a group with a biomass of 0 has no rate, and is NaN.
        """
        state, living = self._state, self._state.inputs.living
        flows = {
            "fishing": state.catch,
            "predation": state.predation,
            "other": state.other_deaths,
            "accumulation": state.accumulation,
            "net_emigration": state.emigration - state.immigration,
        }
        rates = {key: _divide_by_biomass(state, flow[:, None])[:, 0] for key, flow in flows.items()}
        rates["other"] += np.where(state.absent, state.pb, 0)[living]
        return _build_table(_get_names(state, living), "group", pb=state.pb[living], **rates)

    @cached_property
    def fishing_mortality(self) -> pd.DataFrame:
        """The fishing mortality that each fleet causes, per year.

        The index is ``group``, for the living groups. There is one column for each fleet.
        """
        fishery = self._state.inputs.fishery
        fleets = pd.Index(fishery.names, name="fleet")
        return _build_rate_table(self._state, fishery.catch.T, fleets)

    @cached_property
    def predation_mortality(self) -> pd.DataFrame:
        """The predation mortality that each predator causes, per year.

        The index is ``group``, for the living prey. There is one column for each group that eats.
        """
        state, eats = self._state, self._state.inputs.eats
        predators = pd.Index(_get_names(state, eats), name="predator")
        return _build_rate_table(state, state.eaten[:, eats], predators)

    @cached_property
    def detritus(self) -> pd.DataFrame:
        """The flows into and out of each detritus group.

        The index is ``group``. All the columns except ``ee`` are in t/km²/year:

        from_groups
            Other mortality and unassimilated consumption from the living groups.
        from_discards, from_pools, imported
            The inflow from discards, from other detritus groups, and from outside the system.
        inflow
            The sum of those four.
        eaten, catch
            What consumers and fleets take.
        to_pools
            What passes to other detritus groups.
        accumulation, export
            Biomass accumulation, and the remainder that leaves the system.
        ee
            Ecotrophic efficiency: eaten / inflow, or 0 if nothing flows in.
        """
        state, inputs, budget = self._state, self._state.inputs, self._state.detritus
        within_detritus = budget.from_groups[inputs.detritus]
        return _build_table(
            _get_names(state, ~inputs.living),
            from_groups=budget.from_groups[inputs.living].sum(axis=0),
            from_discards=budget.from_fleets.sum(axis=0),
            from_pools=within_detritus.sum(axis=0),
            imported=inputs.detritus_import[inputs.detritus],
            inflow=budget.inflow,
            eaten=state.predation[inputs.detritus],
            catch=state.catch[inputs.detritus],
            to_pools=within_detritus.sum(axis=1),
            accumulation=budget.accumulation,
            export=budget.export,
            ee=budget.ee,
        )

    @cached_property
    def fleets(self) -> pd.DataFrame:
        """Each fleet's catch, value and profit.

        The index is ``fleet``. The columns are:

        landings, discards
            Landings, and all discards whether they die or not, t/km²/year.
        catch
            Landings plus the discards that die, t/km²/year.
        trophic_level_of_catch
            The mean trophic level of the catch.
        value, cost, profit
            The landed value, the costs and their difference, in the model's money per km² and year.
            NaN for a fleet without prices.
        """
        state, fishery = self._state, self._state.inputs.fishery
        catch = fishery.catch.sum(axis=1)
        priced = fishery.prices.any(axis=1)
        value = np.where(priced, (fishery.landings * fishery.prices).sum(axis=1), np.nan)
        return _build_table(
            fishery.names,
            "fleet",
            landings=fishery.landings.sum(axis=1),
            discards=fishery.discards.sum(axis=1),
            catch=catch,
            trophic_level_of_catch=ratio(fishery.catch @ state.trophic_level, catch, np.nan),
            value=value,
            cost=value * fishery.cost_share,
            profit=value * (1 - fishery.cost_share),
        )

    @cached_property
    def flows(self) -> pd.DataFrame:
        """Every flow between two groups, or between a group and a fleet.

        The index numbers the rows. The columns are:

        source, target
            The group or fleet that the flow leaves, and the one that it enters.
        kind
            "predation", "catch", "detritus" (from a group to a detritus group) or "discards" (from
            a fleet to a detritus group). A box model has only the first two.
        flow
            The amount, t/km²/year.
        low, high
            For a box model only: the ends of the flow's range, t/km²/year.
        """
        flows = _build_flow_table(self._state)
        if self._solved.boxes is None:
            return flows
        # The box method has no flows to detritus.
        flows = flows[flows["kind"].isin(["predation", "catch"])].reset_index(drop=True)
        ends = []
        for source, target, kind, flow in flows.itertuples(index=False, name=None):
            edge = self.graph.edges[source, target] if kind == "predation" else {}
            ends.append(edge.get("flow_range", (flow, flow)))
        return flows.join(pd.DataFrame(ends, columns=["low", "high"]))

    @cached_property
    def origins(self) -> pd.DataFrame:
        """Where each number came from.

        The index numbers the rows. There is a row for each known B, P/B, Q/B and EE, for the catch,
        M and F of a group that gives such rates, and for any other number that is estimated or has
        a CV or a source. The columns are:

        group
            The name of the group, fleet or multi-stanza group.
        quantity
            The key, such as "biomass" or "landings: Cod".
        value
            The number that is used, in the unit of that key.
        origin
            "entered", "estimated" (by an estimator), "derived" (from other inputs), "completed" (by
            the box method), "solved" (by the mass balance) or "recomputed" (entered, but replaced).
        method, inputs
            The estimator or the formula, and the estimator's inputs.
        entered
            The number that was entered, if any.
        cv, source
            The coefficient of variation and the source, if known.
        """
        return build_origins_table(self.model, self._solved.model, self._state)

    @cached_property
    def graph(self) -> "nx.DiGraph[str]":
        """The food web as a `networkx.DiGraph`, from prey to predator and to fleet.

        The nodes are the groups and the fleets, by name. A fleet with the same name as a group is
        ``NAME (fleet)``. Each node has ``kind``, ``trophic_level`` and ``biomass`` (t/km²; 0 for a
        fleet), and a group also has ``pb``, ``qb`` and ``ee``. Each edge has ``kind`` ("predation"
        or "catch") and ``flow`` (t/km²/year). Flows to detritus are not edges, so that every path
        and cycle is one of feeding.

        In a box model, a completed number also has ``biomass_range``, ``pb_range`` or
        ``flow_range``, and a consumer whose biomass is unknown has ``is_unsized``.
        """
        from ecobox.massbalance.graph import build_graph

        return build_graph(self._solved.model, self._state, self._solved.boxes)

    def __repr__(self) -> str:
        status = "balanced" if self.is_balanced else "out of balance"
        return f"<FoodWeb {quote(self.model.name)}: {describe_size(self.model)}, {status}>"

    def _repr_html_(self) -> str:
        verdict = judge_balance(self).headline
        shown = self.boxes if self._solved.boxes else self.groups.loc[:, :"pq"]
        table = shown.to_html(na_rep="", float_format=lambda x: rounded(x, 4))
        return f"<p><b>{html.escape(self.model.name)}</b> {verdict}</p>{table}"


def require_web(web: object, function: str) -> None:
    """Raise an error if the argument given to the public `function` is not a `FoodWeb`."""
    if not isinstance(web, FoodWeb):
        raise EcoboxError(f"{function}() takes a FoodWeb; ecobox.balance(model) makes one.")


def get_solved(web: FoodWeb) -> SolvedWeb:
    """Return the arrays behind a food web."""
    return web._solved


def judge_balance(web: FoodWeb) -> Verdict:
    """Say in one line whether a food web balances, and list the groups that do not."""
    solved = get_solved(web)
    if solved.is_qualitative:
        return Verdict("A qualitative food web: it shows who eats whom, but not how much.", [])
    found = find_imbalances(web.model, solved.state)
    checks = list(check_box_ranges(solved.boxes, solved.state)) if solved.boxes else []
    if found:
        headline = f"Out of balance in {pluralise(len({item.group for item in found}), 'group')}."
    elif checks:
        count = pluralise(len(checks), "group")
        headline = f"The flows add up, but ration or conversion is out of range in {count}."
    elif solved.boxes:
        headline = "The flows add up, and every ration and conversion is in range."
    else:
        headline = "Balanced: no EE is above 1."
    if solved.boxes and (alone := solved.boxes.boxes.without_prey):
        headline += f" Trophic level 1 is shown for {list_names(alone)}, whose prey are not given."
    return Verdict(headline, found + checks)


def _build_table(names: list[str], index: str = "group", **columns: Floats) -> pd.DataFrame:
    # Adding 0.0 turns -0.0 into 0.0.
    numbers = np.column_stack(list(columns.values())) + 0.0
    return pd.DataFrame(numbers, pd.Index(names, name=index), list(columns))


def _get_names(state: SteadyState, which: Flags) -> list[str]:
    return [state.inputs.names[i] for i in np.flatnonzero(which)]


def _build_rate_table(state: SteadyState, flows: Floats, by: "pd.Index[str]") -> pd.DataFrame:
    index = pd.Index(_get_names(state, state.inputs.living), name="group")
    return pd.DataFrame(_divide_by_biomass(state, flows), index, by)


def _divide_by_biomass(state: SteadyState, flows: Floats) -> Floats:
    """Turn the flows from each group (rows) into the rates of the living groups."""
    rates = ratio(flows, state.biomass[:, None], np.nan)
    return np.where(state.absent[:, None] & (flows == 0), 0.0, rates)[state.inputs.living]


def _build_flow_table(state: SteadyState) -> pd.DataFrame:
    inputs, fishery = state.inputs, state.inputs.fishery
    detritus = _get_names(state, ~inputs.living)
    parts = []
    for kind, matrix, sources, targets in (
        ("predation", state.eaten, inputs.names, inputs.names),
        ("catch", fishery.catch.T, inputs.names, fishery.names),
        ("detritus", state.detritus.from_groups, inputs.names, detritus),
        ("discards", state.detritus.from_fleets, fishery.names, detritus),
    ):
        rows, columns = np.nonzero(matrix)
        part = {
            "source": pd.array([sources[i] for i in rows], dtype="str"),
            "target": pd.array([targets[j] for j in columns], dtype="str"),
            "kind": kind,
            "flow": matrix[rows, columns],
        }
        parts.append(pd.DataFrame(part))
    return pd.concat([part for part in parts if len(part)] or parts[:1], ignore_index=True)
