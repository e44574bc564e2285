"""`network` and its result, `Network`, which offers each table of the network analysis."""

from dataclasses import replace
from functools import cached_property

import pandas as pd

from ecobox.analysis.network import indices
from ecobox.analysis.network.lindeman_spine import lindeman_spine
from ecobox.analysis.network.niche_overlap import niche_overlap
from ecobox.analysis.network.production_required import production_required
from ecobox.analysis.network.system_statistics import system_statistics
from ecobox.analysis.network.trophic_impacts import keystoneness, mixed_trophic_impacts
from ecobox.arrays import ratio
from ecobox.errors import EcoboxError, Problem, warn
from ecobox.massbalance import FoodWeb, find_imbalances, get_solved, require_web
from ecobox.model import fleet_labels, get_origin
from ecobox.text import list_names, quote, rounded


class Network:
    """The system statistics and network analysis of a food web, as returned by `network`.

    Each table is computed when it is first used. Units are given for a model in t/km². A model in
    another unit gives its results in that unit.

    Attributes
    ----------
    web : FoodWeb
        The food web that is analysed.
    statistics : pandas.Series
        The summary statistics and network indices of the whole food web.
    impacts : pandas.DataFrame
        Mixed trophic impact.
    keystoneness : pandas.DataFrame
        Three keystoneness indices for each living group.
    spine : pandas.DataFrame
        The Lindeman spine: flows and transfer efficiency by discrete trophic level.
    ascendency : pandas.DataFrame
        Ascendency, overhead and capacity.
    production_required : pandas.DataFrame
        The primary production required for each group's catch.
    prey_overlap, predator_overlap : pandas.DataFrame
        The niche overlap of each pair of groups.
    cycles : pandas.DataFrame
        The sets of groups that are joined by feeding cycles.
    positions : pandas.DataFrame
        Each group's numbers of prey and predators, chain lengths and centrality.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> analysis = ecobox.network(web)
    >>> analysis.keystoneness["keystone_1"].idxmax()
    'Bottom fish'
    """

    def __init__(self, web: FoodWeb) -> None:
        self.web = web
        solved = get_solved(web).without_negative_diets
        # An absent group eats nothing, so its diet is no link.
        inputs = replace(solved.state.inputs, diet=solved.state.inputs.diet * ~solved.state.absent)
        self._model, self._state = solved.model, replace(solved.state, inputs=inputs)

    @cached_property
    def statistics(self) -> "pd.Series[float]":
        """The summary statistics and network indices of the whole food web.

        A statistic that has no meaning for the model is NaN, such as the mean trophic level of the
        catch where nothing is caught. The index, ``statistic``, has these rows:

        - ``consumption``, ``exports``, ``respiration``, ``flow_to_detritus``: the sums of these
          flows (t/km²/year). ``total_system_throughput`` is the sum of all four.
        - ``production``, ``net_primary_production``: the sum of all production, and the part of
          it that is primary production (t/km²/year).
        - ``net_system_production``: primary production minus respiration (t/km²/year).
        - ``primary_production_over_respiration`` (no unit), ``primary_production_over_biomass``
          (per year) and ``biomass_over_throughput`` (years).
        - ``biomass``: the total biomass, excluding detritus (t/km²).
        - ``catch``: all landings and discards (t/km²/year).
        - ``mean_trophic_level_of_catch``: weighted by landings and dead discards.
        - ``gross_efficiency``: the catch divided by net primary production.
        - ``value``, ``cost``: the value of the landings and the cost of fishing, in the currency
          of the prices, per km² and year.
        - ``connectance``: the number of feeding links, divided by the square of the number of
          living groups.
        - ``system_omnivory``: the consumers' mean omnivory index, weighted by the logarithm of
          their consumption.
        - ``shannon_diversity``: the Shannon index of the living groups' biomass.
        - ``pedigree_index``, ``pedigree_fit``: the mean pedigree index of the inputs (0 to 1), and
          its measure of fit, t*.
        - ``throughput_cycled``: the flow that is recycled (t/km²/year).
        - ``finn_cycling_index``, ``predatory_cycling_index``: the recycled flow as a percentage of
          throughput, with and without detritus (Finn 1976).
        - ``mean_path_length``, ``straight_path_length``: throughput divided by exports plus
          respiration, with and without the recycled flow.
        - ``ascendency``, ``overhead``, ``capacity`` (t/km²/year × bits), and
          ``ascendency_percent`` (% of capacity).
        - ``transfer_efficiency``, ``transfer_efficiency_from_producers``,
          ``transfer_efficiency_from_detritus``: the geometric mean over trophic levels II to IV,
          leaving out a level whose efficiency is 0 (%).
        - ``share_of_flow_from_detritus``: the fraction of throughput that comes from detritus.
        - ``production_required`` (t/km²/year) and ``production_required_percent`` (%): the sums
          of ``required`` and ``percent`` in the table `production_required`.
        """
        numbers = system_statistics(self._model, self._state)
        numbers |= indices.network_indices(self._state, self.spine, self.production_required)
        return pd.Series(numbers, name="value", dtype=float).rename_axis("statistic")

    @cached_property
    def impacts(self) -> pd.DataFrame:
        """The mixed trophic impact of each group and fleet on every group and fleet.

        The index is ``impacting`` and the columns are ``impacted``. Both list the groups and then
        the fleets. A positive value means that a small increase in the row benefits the column,
        when direct and indirect effects are added up. The values have no unit::

            impacts = (I − q)⁻¹ − I

        Here q[i, j] is the proportion of i in the diet of j, minus the fraction of the predation
        and catch of j that is taken by i (Ulanowicz and Puccia 1990).
        """
        names = pd.Index([*self._model.groups, *fleet_labels(self._model)], name="impacting")
        return pd.DataFrame(mixed_trophic_impacts(self._state), names, names.rename("impacted"))

    @cached_property
    def keystoneness(self) -> pd.DataFrame:
        """How large each living group's impact on the others is, compared with its biomass.

        The index is ``group``. A group's overall effect, ε, is the square root of the sum of its
        squared impacts on the other living groups, and p is its proportion of the living biomass.
        The columns have no unit, and an index is NaN for a group that has no effect or is absent:

        - ``keystone_1``: log₁₀(ε·(1 − p)), from Libralato et al. (2006).
        - ``keystone_2``: log₁₀(ε/p), after Power et al. (1996).
        - ``keystone_3``: log₁₀(ε·rank), where the largest biomass has rank 1, from Valls et al.
          (2015).
        - ``relative_impact``: ε divided by the largest ε.
        """
        return keystoneness(self._state, self.impacts.to_numpy())

    @cached_property
    def spine(self) -> pd.DataFrame:
        """The Lindeman spine: the flows summed by discrete trophic level (Lindeman 1942).

        The index, ``chain``, says where the flow began: "producers", "detritus" or "all". Each
        chain has one row for each trophic level. The columns are:

        - ``level``: the trophic level, which is 1 for producers and detritus.
        - ``biomass`` (t/km²).
        - ``predation``, ``catch``, ``export``, ``flow_to_detritus``, ``respiration``: the flows
          out of the trophic level (t/km²/year). The export includes the catch.
        - ``imported``: the import of detritus (t/km²/year).
        - ``throughput``: the sum of those flows, with the catch counted once (t/km²/year).
        - ``transfer_efficiency``: predation plus catch, as a percentage of throughput. It is NaN
          at trophic level 1.
        """
        return lindeman_spine(self._state)

    @cached_property
    def ascendency(self) -> pd.DataFrame:
        """Ascendency, overhead and development capacity (Ulanowicz 1986).

        The index, ``part``, has the rows "import", "internal", "export", "respiration" and
        "total". The columns ``ascendency``, ``overhead`` and ``capacity`` are in t/km²/year × bits.
        The columns ``ascendency_percent``, ``overhead_percent`` and ``capacity_percent`` give the
        same as percentages of the total capacity. For flows T_ij that sum to T::

            ascendency = Σ T_ij·log₂(T_ij·T / (outflow_i·inflow_j))
            capacity = −Σ T_ij·log₂(T_ij / T)
            overhead = capacity − ascendency
        """
        return indices.ascendency(indices.flow_matrix(self._state))

    @cached_property
    def production_required(self) -> pd.DataFrame:
        """The primary production and detritus that are required to sustain each group's catch.

        The index, ``group``, lists the groups that are caught. The columns are:

        - ``trophic_level``.
        - ``catch``: landings and dead discards (t/km²/year).
        - ``from_producers``, ``from_detritus``, and their sum, ``required`` (t/km²/year).
        - ``percent``: ``required`` as a percentage of all primary production and flow to detritus.
        - ``share_estimated``: the fraction of ``required`` that is an upper estimate. Up to 300,000
          links are followed one by one, and the remaining paths are summed by a method that also
          counts loops.
        """
        return production_required(self._state)

    @cached_property
    def prey_overlap(self) -> pd.DataFrame:
        """How alike the diets of two groups are, from 0 (no shared prey) to 1 (the same diet).

        The index, ``group``, and the columns, ``with``, list the groups that have prey. For the
        diet proportions p and q of two groups, the overlap is 2·Σ p·q / (Σ p² + Σ q²).
        """
        return niche_overlap(self._state.inputs.diet, self._state.inputs.names)

    @cached_property
    def predator_overlap(self) -> pd.DataFrame:
        """How alike the predators of two groups are, from 0 (none shared) to 1 (the same).

        The index, ``group``, and the columns, ``with``, list the groups that are eaten. The formula
        is that of `prey_overlap`, applied to each predator's fraction of the predation on a group.
        Fleets are not counted.
        """
        state = self._state
        return niche_overlap(ratio(state.eaten.T, state.predation), state.inputs.names)

    @cached_property
    def cycles(self) -> pd.DataFrame:
        """The sets of groups in which every group eats every other, directly or through its prey.

        There is one numbered row for each set, the largest first. A cannibal that is in no other
        cycle is a set of one. Flows to detritus do not count as links. The columns are:

        - ``size``: the number of groups in the set.
        - ``links``: the number of feeding links among them.
        - ``groups``: their names, separated by commas.
        """
        from ecobox.analysis.network.graph_structure import find_cycles  # loads networkx

        return find_cycles(self.web.graph)

    @cached_property
    def positions(self) -> pd.DataFrame:
        """Each group's position among the feeding links, leaving out cannibalism.

        The index is ``group``. The columns are:

        - ``prey``, ``predators``: the number of groups that it eats, and that eat it.
        - ``shortest_chain``, ``longest_chain``: the number of links that lead to it from a group
          with no prey. In the longest chain, each set in `cycles` counts as one group.
        - ``degree_centrality``: its number of links, divided by the number of other groups.
        - ``betweenness``: the fraction of the shortest paths between other groups that pass
          through it. With more than 200 groups, it is estimated from 200 starting groups.
        """
        from ecobox.analysis.network.graph_structure import find_positions  # loads networkx

        return find_positions(self.web.graph)

    def __repr__(self) -> str:
        return f"<Network of {quote(self._model.name)}>"

    def _repr_html_(self) -> str:
        return self.statistics.to_frame().to_html(na_rep="", float_format=lambda x: rounded(x, 4))


def network(web: FoodWeb) -> Network:
    """Compute the system statistics and network indices of a food web.

    Parameters
    ----------
    web : FoodWeb
        The result of `balance`.

    Returns
    -------
    Network
        The tables, such as ``statistics``, ``impacts``, ``keystoneness`` and ``spine``.

    Raises
    ------
    EcoboxError
        If `web` is not a `FoodWeb`, or is a qualitative food web, which has no flows.

    Warns
    -----
    InputWarning
        If the food web is out of balance, so that some of its flows are negative or do not add up.
        Also if the model has no detritus group, so that the totals lack the flows to detritus.

    Notes
    -----
    The formulas are those of Ecopath with Ecosim (EwE), with a few differences that the manual
    lists. For example, ascendency follows Ulanowicz's formula, so that ascendency and overhead sum
    to capacity, and cycles are not removed from the Lindeman spine.

    References
    ----------
    Christensen, V. and Walters, C.J. 2004. Ecopath with Ecosim: methods, capabilities and
    limitations. Ecological Modelling 172: 109–139.

    Finn, J.T. 1976. Measures of ecosystem structure and function derived from analysis of flows.
    Journal of Theoretical Biology 56: 363–380.

    Libralato, S., Christensen, V. and Pauly, D. 2006. A method for identifying keystone species in
    food web models. Ecological Modelling 195: 153–171.

    Lindeman, R.L. 1942. The trophic-dynamic aspect of ecology. Ecology 23: 399–417.

    Power, M.E. et al. 1996. Challenges in the quest for keystones. BioScience 46: 609–620.

    Ulanowicz, R.E. 1986. Growth and Development: Ecosystems Phenomenology. Springer, New York.

    Ulanowicz, R.E. and Puccia, C.J. 1990. Mixed trophic impacts in ecosystems. Coenoses 5: 7–16.

    Valls, A., Coll, M. and Christensen, V. 2015. Keystone species: toward an operational concept
    for marine biodiversity conservation. Ecological Monographs 85: 29–47.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> statistics = ecobox.network(web).statistics
    >>> print(round(statistics["finn_cycling_index"], 1))
    6.9
    """
    require_web(web, "network")
    analysis = analyse_network(web)
    if names := dict.fromkeys(found.group for found in find_imbalances(web.model, analysis._state)):
        text = (
            f"the food web is out of balance in {list_names(names)}, so the network indices are "
            "not reliable. Balance the model first, for example with ecobox.repair()."
        )
        warn(str(Problem(text, file=get_origin(web.model).label)))
    return analysis


def analyse_network(web: FoodWeb) -> Network:
    """Do what `network` does, for a caller that itself says if the food web is out of balance."""
    if get_solved(web).is_qualitative:
        text = "a qualitative food web has no flows to analyse. Its links are in web.graph."
        raise EcoboxError(text).in_file(get_origin(web.model).label)
    if not len(get_solved(web).state.inputs.detritus):
        warn(
            "the model has no detritus group, so the totals leave out other mortality and "
            "unassimilated consumption. Add a detritus group."
        )
    return Network(web)
