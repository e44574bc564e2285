"""Whether each group states enough to be balanced, and if not, what would suffice.

A draft with too few inputs is still a model: it loads and saves. Only balancing needs these.
"""

from collections.abc import Iterator, Mapping

from ecobox.errors import Problem
from ecobox.model.parts import Fleet, Group, Stanzas, biomass_leader, qb_leader, stanza_names
from ecobox.model.rates import Rates, derive_rates, fleet_catches, states_rates, with_rates_resolved
from ecobox.model.rules import name_part
from ecobox.text import join_words, list_names


def find_missing_inputs(
    groups: Mapping[str, Group], fleets: Mapping[str, Fleet], stanzas: Mapping[str, Stanzas]
) -> list[Problem]:
    catches = fleet_catches(fleets)
    rates = {n: derive_rates(g, catches.get(n, 0)) for n, g in groups.items() if states_rates(g)}
    groups = with_rates_resolved(groups, fleets)[0]
    stages = stanza_names(stanzas)
    has_spare_equation = any(not _unknowns(g) for g in groups.values() if g.kind != "detritus")
    problems = []
    for name, group in groups.items():
        if group.kind != "detritus":
            faults = _stage_lacks(group) if name in stages else _lacks(group, has_spare_equation)
            where = name_part("group", name)
            if name in rates and (text := _rates_lack(rates[name])):
                faults = iter([text])
            lacks_diet = group.feeds and group.stated_qb != 0 and not _has_diet(group)
            is_like_detritus = lacks_diet and group.to_dict().keys() <= {"biomass", "note"}
            problems += [Problem(text, where) for text in faults if not is_like_detritus]
            if lacks_diet:
                text = 'it has no diet. Add one, or set kind = "producer" or "detritus".'
                problems.append(Problem(text, where, keys=("diet",)))
    for name, species in stanzas.items():
        named = [*species.stages, *filter(None, (species.leading_biomass, species.leading_qb))]
        if species.stages and all(stage in groups for stage in named):
            where = name_part("stanzas", name)
            problems += [Problem(text, where) for text in _leaders_lack(species, groups)]
    return problems


def _rates_lack(rates: Rates) -> str:
    if rates.f and not rates.catch:
        return "it has a fishing mortality but no catch. Give its catch, or its biomass."
    if rates.m is not None and rates.z is None:
        return "m alone does not give z for a group that is caught. Give f, or its biomass."
    return ""


def _has_diet(group: Group) -> bool:
    return any(group.diet.values()) or group.diet_import > 0


def _unknowns(group: Group) -> list[str]:
    stated = {"biomass": group.stated_biomass, "pb": group.stated_pb, "ee": group.ee}
    return [key for key, value in stated.items() if value is None]


def _lacks(group: Group, has_spare_equation: bool) -> Iterator[str]:
    unknowns = _unknowns(group)
    if len(unknowns) > 1:
        by_pq = " (pq can stand in for pb)" if "pb" in unknowns and group.qb else ""
        how_many = "one" if len(unknowns) == 2 else "two"
        yield (
            f"{join_words(unknowns)} are "
            f"{'both' if len(unknowns) == 2 else 'all'} unknown, and only "
            f"one can be solved. Give {how_many} of them{by_pq}."
        )
    lacks_qb = group.qb is None and group.pq is None
    if group.feeds and _has_diet(group) and lacks_qb and not has_spare_equation:
        yield QB_NOT_SOLVABLE


QB_NOT_SOLVABLE = (
    "qb is unknown and cannot be solved from the prey. Give qb or pq, or give all of biomass, "
    "pb and ee for one more of its prey."
)


def _stage_lacks(group: Group) -> Iterator[str]:
    if group.stated_pb is None:
        yield "pb is unknown. A life stage needs it: give the stage's total mortality Z as pb."


def _leaders_lack(species: Stanzas, groups: Mapping[str, Group]) -> Iterator[str]:
    leader = groups[biomass_leader(species, groups)]
    if leader.stated_biomass is None and leader.ee is None:
        stages = [species.leading_biomass] if species.leading_biomass else species.stages
        yield f"the biomass is unknown. Give biomass or ee for {list_names(stages, 'or')}."
    if groups[qb_leader(species, groups)].stated_qb == 0:
        yield "the leading stage's qb is 0. Give the qb of a stage that feeds."
