"""The parts of a model: functional groups, fleets and multi-stanza groups."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from pydantic import Field

from ecobox.model.fields import (
    Amount,
    AreaFraction,
    BetweenZeroAndOne,
    Biomass,
    ByName,
    ConsumptionRate,
    FishingMortality,
    FrozenDict,
    Months,
    Name,
    Names,
    NaturalMortality,
    Pedigree,
    PercentRange,
    Positive,
    Proportion,
    Signed,
    TotalMortality,
)
from ecobox.model.record import Record


class Group(Record):
    """One functional group: its basic input and its diet composition.

    The parameters are the keys of a ``[groups.NAME]`` table in a model file. Leave out what is
    unknown. Biomass is in the model's unit (t/km² by default), and flows are in that unit per year.

    Parameters
    ----------
    kind : {"consumer", "producer", "mixotroph", "detritus"}, default "consumer"
        The type of group. A mixotroph both eats and is a primary producer.
    note : str, optional
        Any remark.
    biomass : float, optional
        Biomass per unit of the whole model area, t/km². A living group with 0 is absent: it
        produces and eats nothing.
    biomass_in_habitat : float, optional
        Biomass per unit of the group's habitat area, t/km². Give it in place of `biomass`.
    habitat_fraction : float, default 1
        The proportion of the model area that is the group's habitat.
    catch : float, optional
        The catch, t/km²/year, in place of a fleet's landings. It goes to a fleet named "Fishery".
    z : float, optional
        Total mortality, Z, per year. It is the same as `pb`, so give only one of the two.
    m : float, optional
        Natural mortality, M, per year.
    f : float, optional
        Fishing mortality, F, per year.
    pb : float, optional
        Production / biomass, P/B, per year. For a detritus group, inflow / biomass.
    qb : float, optional
        Consumption / biomass, Q/B, per year.
    ee : float, optional
        Ecotrophic efficiency, EE: the proportion of production that is eaten, caught, accumulated
        or lost to net emigration, from 0 to 1.
    pq : float, optional
        Production / consumption, P/Q. With one of `pb` and `qb`, it gives the other.
    unassimilated : float, optional
        The proportion of consumption that is not assimilated. If left out it is 0.2, or 1 − P/Q
        when the model's currency is a nutrient.
    producer_share : float, optional
        The proportion of a mixotroph's production that is primary production. A mixotroph needs it.
    accumulation, immigration, emigration : float, default 0
        Biomass accumulation (negative for a decline), immigration and emigration, t/km²/year.
    accumulation_rate, immigration_rate, emigration_rate : float, default 0
        The same flows relative to biomass, per year. Give either the flow or the rate.
    detritus_import : float, default 0
        The inflow to a detritus group from outside the system, t/km²/year.
    detritus_fate : dict of str to float, optional
        The proportion of the group's other mortality and unassimilated consumption that goes to
        each detritus group. The rest is exported. If left out, the model's `detritus_fate` applies.
        For a detritus group it divides the surplus, all of which is exported by default; the
        proportion that a detritus group sends to itself accumulates.
    diet_import : float, default 0
        The proportion of the diet that is imported: eaten outside the system.
    diet : dict of str to float, optional
        The proportion of each prey in the diet. With `diet_import`, it must sum to 1 or to 100.
        `balance` rescales a sum from 80% to 125% of that, with a warning. Negative proportions
        that sum to at most 2% of the diet are accepted, also with a warning.
    eats : list of str, optional
        The prey, without proportions. For the box method only.
    ration_range, conversion_range : (float, float), optional
        The group's own expected ranges, in place of those of the `Model`. For the box method only.
    pedigree : dict of str to float, optional
        How far each of "biomass", "pb", "qb", "diet" and "catch" may be wrong. 0.3 is ±30%.
    pedigree_index : dict of str to float, optional
        EwE's pedigree index for the same inputs, from 0 (a guess) to 1.

    Raises
    ------
    EcoboxError
        If a key is unknown or a value is impossible. `Model` checks the keys against each other.

    Notes
    -----
    For Ecopath, a living group needs two of `biomass`, `pb` and `ee`, and `balance` solves the
    third. Z = M + F and F = catch / biomass, so these can supply `pb` and `biomass`. A group that
    eats also needs a diet, and `qb` or `pq`. Without either, Q/B is solved from the prey that have
    all of `biomass`, `pb` and `ee`. A detritus group needs only its `kind`.

    A number can also be a `Value`, or a call to an estimator such as
    ``{"method": "then2015", "t_max": 12}``.

    Examples
    --------
    >>> cod = ecobox.Group(biomass=2, pb=0.5, pq=0.2, diet={"Herring": 0.7, "Shrimp": 0.3})
    >>> cod.stated_qb
    2.5
    >>> cod.replace(biomass=None, ee=0.9)
    Group(pb=0.5, ee=0.9, pq=0.2, diet={'Herring': 0.7, 'Shrimp': 0.3})
    """

    kind: Literal["consumer", "producer", "mixotroph", "detritus"] = "consumer"
    note: str = ""
    biomass: Biomass | None = None
    biomass_in_habitat: Biomass | None = None
    habitat_fraction: AreaFraction = 1.0
    catch: Amount | None = None
    z: TotalMortality | None = None
    m: NaturalMortality | None = None
    f: FishingMortality | None = None
    pb: TotalMortality | None = None
    qb: ConsumptionRate | None = None
    ee: Proportion | None = None
    pq: Positive | None = None
    unassimilated: Proportion | None = None
    producer_share: BetweenZeroAndOne | None = None
    accumulation: Signed = 0.0
    accumulation_rate: Signed = 0.0
    immigration: Amount = 0.0
    immigration_rate: Amount = 0.0
    emigration: Amount = 0.0
    emigration_rate: Amount = 0.0
    detritus_import: Amount = 0.0
    detritus_fate: ByName[Amount] | None = None
    diet_import: Signed = 0.0
    diet: ByName[Signed] = Field(default_factory=FrozenDict)
    eats: Names = ()
    ration_range: PercentRange | None = None
    conversion_range: PercentRange | None = None
    pedigree: Pedigree[Amount] = Field(default_factory=FrozenDict)
    pedigree_index: Pedigree[Proportion] = Field(default_factory=FrozenDict)

    _synonyms: ClassVar = {
        "kind": ["type"],
        "biomass": ["b"],
        "habitat_fraction": ["area"],
        "catch": ["y", "yield", "landings"],
        "pb": ["bp", "p/b"],
        "qb": ["bq", "q/b"],
        "ee": ["ecotrophic_efficiency"],
        "pq": ["p/q", "ge"],
        "unassimilated": ["gs"],
        "accumulation": ["ba"],
        "diet_import": ["import"],
        "diet": ["prey"],
    }

    @property
    def feeds(self) -> bool:
        """Whether the group eats: True for a consumer or a mixotroph."""
        return self.kind in ("consumer", "mixotroph")

    @property
    def stated_biomass(self) -> float | None:
        """Biomass per unit of the model area: `biomass`, or from `biomass_in_habitat`, or None."""
        if self.biomass_in_habitat is not None:
            return self.biomass_in_habitat * self.habitat_fraction
        return self.biomass

    @property
    def stated_pb(self) -> float | None:
        """P/B, per year: `pb`, or else `pq` × `qb`, or else None."""
        if self.pb is None and self.pq and self.qb:
            return self.pq * self.qb
        return self.pb

    @property
    def stated_qb(self) -> float | None:
        """Q/B, per year: `qb`, or else `pb` / `pq`, or else None."""
        if self.qb is None and self.pq and self.pb:
            return self.pb / self.pq
        return self.qb


class Fleet(Record):
    """One fishing fleet: its landings, discards, prices and costs.

    The parameters are the keys of a ``[fleets.NAME]`` table in a model file. Landings and discards
    are in the model's unit per year (t/km²/year by default), over the whole model area.

    Parameters
    ----------
    note : str, optional
        Any remark.
    fixed_cost, effort_cost, sailing_cost : float, default 0
        Costs, each as a proportion of the landed value: 0.2 is 20%. In a scenario, `effort_cost`
        and `sailing_cost` change with effort.
    discard_fate : dict of str to float, optional
        The proportion of the discards that goes to each detritus group. The rest is exported. If
        left out, the model's `detritus_fate` applies.
    landings : dict of str to float, optional
        The landings of each group, t/km²/year.
    discards : dict of str to float, optional
        The discards of each group, dead or alive, t/km²/year.
    discard_mortality : dict of str to float, optional
        The proportion of each group's discards that dies. It is 1 for a group that is left out.
    prices : dict of str to float, optional
        The value of one unit of landings of each group, in the model's `money`.

    Raises
    ------
    EcoboxError
        If a key is unknown or a value is impossible. `Model` checks the names of the groups.

    Notes
    -----
    In every table of results, the catch is the landings plus the discards that die.

    Examples
    --------
    >>> trawl = ecobox.Fleet(landings={"Cod": 0.4}, discards={"Cod": 0.1}, prices={"Cod": 5})
    >>> trawl.landings["Cod"]
    0.4
    """

    note: str = ""
    fixed_cost: Amount = 0.0
    effort_cost: Amount = 0.0
    sailing_cost: Amount = 0.0
    discard_fate: ByName[Amount] | None = None
    landings: ByName[Amount] = Field(default_factory=FrozenDict)
    discards: ByName[Amount] = Field(default_factory=FrozenDict)
    discard_mortality: ByName[Proportion] = Field(default_factory=FrozenDict)
    prices: ByName[Amount] = Field(default_factory=FrozenDict)

    _synonyms: ClassVar = {"landings": ["catch", "catches"]}


class Stanzas(Record):
    """A multi-stanza group: the age groups of one species, linked by growth and survival.

    The parameters are the keys of a ``[stanzas.NAME]`` table in a model file. Each stanza is a
    `Group` of the model, and gives its total mortality Z as `pb`. One stanza gives a biomass (or an
    EE), and one gives a Q/B. `balance` computes the other stanzas from these leading stanzas.

    Parameters
    ----------
    note : str, optional
        Any remark.
    k : float
        The von Bertalanffy growth constant K, per year.
    start_months : dict of str to int
        The name of each stanza's group, and the age at which that stanza starts, in months.
    leading_biomass, leading_qb : str, optional
        The leading stanza for biomass, and that for Q/B. By default, each is the oldest stanza that
        gives the value.
    accumulation_rate : float, default 0
        The relative biomass accumulation rate of the population, per year. It shifts the age
        structure, and does not enter EE.
    consumption_exponent : float, default 2/3
        Consumption is proportional to body weight to this power.
    plus_group : bool, default True
        Whether the last month of age stands for all older fish.
    keep_entered : bool, default False
        Whether to keep a biomass or Q/B that is entered for a stanza that does not lead. Otherwise
        the value is recomputed.
    last_month : int, optional
        The oldest age that is followed, in months. By default it is the age at 90% of the
        asymptotic weight, but at least a year into the last stanza and normally at most 400 months.
        Without a plus group, the last stanza is followed for 6,000 months.
    maturity_weight : float, default 0.09
        Weight at maturity / asymptotic weight. Only scenarios use it.
    recruitment_power : float, default 1
        Recruitment is proportional to egg production to this power. Only scenarios use it.
    fixed_fecundity : bool, default False
        Whether egg production uses the baseline weights at age, however growth changes. Only
        scenarios use it.

    Raises
    ------
    EcoboxError
        If a key is unknown or missing, or a value is impossible.

    Notes
    -----
    The population is assumed to have a stable age structure and von Bertalanffy growth.

    References
    ----------
    Christensen, V. and Walters, C.J. 2004. Ecopath with Ecosim: methods, capabilities and
    limitations. Ecological Modelling 172: 109–139.

    Examples
    --------
    >>> cod = ecobox.Stanzas(k=0.3, start_months={"Adult cod": 24, "Juvenile cod": 0})
    >>> cod.stages
    ['Juvenile cod', 'Adult cod']
    """

    note: str = ""
    k: Positive
    start_months: ByName[Months]
    leading_biomass: Name | None = None
    leading_qb: Name | None = None
    accumulation_rate: Signed = 0.0
    consumption_exponent: BetweenZeroAndOne = 2 / 3
    plus_group: bool = True
    keep_entered: bool = False
    last_month: Months | None = None
    maturity_weight: Proportion = 0.09
    recruitment_power: Amount = 1.0
    fixed_fecundity: bool = False

    _synonyms: ClassVar = {
        "start_months": ["stages", "ages", "groups"],
        "consumption_exponent": ["d"],
    }

    @property
    def stages(self) -> list[str]:
        """The names of the stanzas, youngest first."""
        return sorted(self.start_months, key=self.start_months.__getitem__)


def biomass_leader(stanzas: Stanzas, groups: Mapping[str, Group]) -> str:
    """Return the leading stanza for biomass.

    That is the one that `leading_biomass` names. Otherwise it is the oldest stanza with a biomass
    above 0, or else with an EE to solve it from, or else with a biomass of 0, or else of all.
    """
    with_biomass = [name for name in stanzas.stages if groups[name].stated_biomass]
    with_zero = [name for name in stanzas.stages if groups[name].stated_biomass == 0]
    with_ee = [n for n in stanzas.stages if groups[n].ee is not None and n not in with_zero]
    return stanzas.leading_biomass or (with_biomass or with_ee or with_zero or stanzas.stages)[-1]


def find_absent_groups(groups: Mapping[str, Group], stanzas: Mapping[str, Stanzas]) -> set[str]:
    """Find the living groups that are given a biomass of 0. Stanzas follow their leading stanza."""
    absent = {n for n, g in groups.items() if g.stated_biomass == 0 and g.kind != "detritus"}
    for one in stanzas.values() if absent else ():
        if one.stages and set(one.stages) <= groups.keys():
            is_absent = biomass_leader(one, groups) in absent
            absent = absent.union(one.stages) if is_absent else absent.difference(one.stages)
    return absent


def qb_leader(stanzas: Stanzas, groups: Mapping[str, Group]) -> str:
    """Return the leading stanza for Q/B.

    That is the one that `leading_qb` names. Otherwise it is the oldest stanza with a Q/B, or else
    the oldest of all.
    """
    with_qb = [name for name in stanzas.stages if groups[name].stated_qb is not None]
    return stanzas.leading_qb or (with_qb or stanzas.stages)[-1]


def stanza_names(stanzas: Mapping[str, Stanzas]) -> set[str]:
    """Return the names of all the groups that are stanzas of a multi-stanza group."""
    return {name for multi_stanza in stanzas.values() for name in multi_stanza.start_months}
