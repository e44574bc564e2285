"""The parts of a model: groups, fleets and sets of life stages."""

from collections.abc import Mapping
from typing import ClassVar, Literal

from pydantic import Field

from ecobox.model.fields import (
    Amount,
    Biomass,
    ByInput,
    ByName,
    ConsumptionRate,
    FishingMortality,
    FrozenDict,
    InnerShare,
    Months,
    Name,
    Names,
    NaturalMortality,
    Percentages,
    Positive,
    PositiveShare,
    Share,
    Signed,
    TotalMortality,
)
from ecobox.model.record import Record

Kind = Literal["consumer", "producer", "mixotroph", "detritus"]


class Group(Record):
    """One box of the web. Rates are per year; leave out what is unknown.

    The fields are the keys of a `[groups.NAME]` table in the model file.
    """

    kind: Kind = "consumer"
    note: str = ""
    biomass: Biomass | None = None
    biomass_in_habitat: Biomass | None = None
    habitat_fraction: PositiveShare = 1.0
    catch: Amount | None = None
    z: TotalMortality | None = None
    m: NaturalMortality | None = None
    f: FishingMortality | None = None
    pb: TotalMortality | None = None
    qb: ConsumptionRate | None = None
    ee: Share | None = None
    pq: Positive | None = None
    unassimilated: Share | None = None
    producer_share: InnerShare | None = None
    accumulation: Signed = 0.0
    accumulation_rate: Signed = 0.0
    immigration: Amount = 0.0
    immigration_rate: Amount = 0.0
    emigration: Amount = 0.0
    emigration_rate: Amount = 0.0
    detritus_import: Amount = 0.0
    detritus_fate: ByName[Amount] | None = None
    diet_import: Amount = 0.0
    diet: ByName[Amount] = Field(default_factory=FrozenDict)
    eats: Names = ()
    ration_range: Percentages | None = None
    conversion_range: Percentages | None = None
    pedigree: ByInput[Amount] = Field(default_factory=FrozenDict)
    pedigree_index: ByInput[Share] = Field(default_factory=FrozenDict)

    _known_as: ClassVar[Mapping[str, str]] = {
        "b": "biomass",
        "y": "catch",
        "yield": "catch",
        "landings": "catch",
        "bp": "pb",
        "bq": "qb",
        "p/b": "pb",
        "q/b": "qb",
        "p/q": "pq",
        "ge": "pq",
        "gs": "unassimilated",
        "ba": "accumulation",
        "type": "kind",
        "area": "habitat_fraction",
        "import": "diet_import",
        "prey": "diet",
        "ecotrophic_efficiency": "ee",
    }

    @property
    def feeds(self) -> bool:
        return self.kind in ("consumer", "mixotroph")

    @property
    def stated_biomass(self) -> float | None:
        """Biomass per unit of the whole model area, in whichever way it was given."""
        if self.biomass_in_habitat is not None:
            return self.biomass_in_habitat * self.habitat_fraction
        return self.biomass

    @property
    def stated_pb(self) -> float | None:
        """P/B as given, or from P/Q and Q/B."""
        if self.pb is None and self.pq and self.qb:
            return self.pq * self.qb
        return self.pb

    @property
    def stated_qb(self) -> float | None:
        """Q/B as given, or from P/Q and P/B."""
        if self.qb is None and self.pq and self.pb:
            return self.pb / self.pq
        return self.qb


class Fleet(Record):
    """A fishery. Catches are per year and unit area; costs are shares of the landed value.

    The fields are the keys of a `[fleets.NAME]` table in the model file.
    """

    note: str = ""
    fixed_cost: Amount = 0.0
    effort_cost: Amount = 0.0
    sailing_cost: Amount = 0.0
    discard_fate: ByName[Amount] | None = None
    landings: ByName[Amount] = Field(default_factory=FrozenDict)
    discards: ByName[Amount] = Field(default_factory=FrozenDict)
    discard_mortality: ByName[Share] = Field(default_factory=FrozenDict)
    prices: ByName[Amount] = Field(default_factory=FrozenDict)

    _known_as: ClassVar[Mapping[str, str]] = {"catch": "landings", "catches": "landings"}


class Stanzas(Record):
    """The life stages of one species, each a group, tied together by growth and survival.

    The fields are the keys of a `[stanzas.NAME]` table in the model file.
    """

    note: str = ""
    k: Positive
    start_months: ByName[Months]
    leading_biomass: Name | None = None
    leading_qb: Name | None = None
    accumulation_rate: Signed = 0.0
    consumption_exponent: InnerShare = 2 / 3
    plus_group: bool = True
    keep_entered: bool = False
    last_month: Months | None = None
    maturity_weight: Share = 0.09
    recruitment_power: Amount = 1.0
    fixed_fecundity: bool = False

    _known_as: ClassVar[Mapping[str, str]] = {
        "stages": "start_months",
        "ages": "start_months",
        "groups": "start_months",
        "d": "consumption_exponent",
    }

    @property
    def stages(self) -> list[str]:
        """The groups' names, youngest first."""
        return sorted(self.start_months, key=self.start_months.__getitem__)


def biomass_leader(stanzas: Stanzas, groups: Mapping[str, Group]) -> str:
    """The stage named as leader, else the oldest with a biomass, else with an EE."""
    return stanzas.leading_biomass or _oldest(
        stanzas,
        [name for name in stanzas.stages if groups[name].stated_biomass is not None]
        or [name for name in stanzas.stages if groups[name].ee is not None],
    )


def qb_leader(stanzas: Stanzas, groups: Mapping[str, Group]) -> str:
    """The stage named as leader, else the oldest with a Q/B."""
    return stanzas.leading_qb or _oldest(
        stanzas, [name for name in stanzas.stages if groups[name].stated_qb is not None]
    )


def _oldest(stanzas: Stanzas, candidates: list[str]) -> str:
    return (candidates or stanzas.stages)[-1]


def stanza_names(stanzas: Mapping[str, Stanzas]) -> set[str]:
    return {stage for species in stanzas.values() for stage in species.start_months}
