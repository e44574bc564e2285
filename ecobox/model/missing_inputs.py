"""Find the inputs that a model still needs before Ecopath can balance it.

A draft with too few inputs is still a valid model, which can be loaded and saved.
"""

from collections.abc import Iterator, Mapping

from ecobox.errors import Problem
from ecobox.model.consistency import name_part
from ecobox.model.parts import (
    Fleet,
    Group,
    Stanzas,
    biomass_leader,
    find_absent_groups,
    qb_leader,
    stanza_names,
)
from ecobox.model.rates import Rates, derive_rates, fleet_catches, gives_rates, resolve_rates
from ecobox.text import join_words, list_names

QB_NOT_SOLVABLE = (
    "qb is unknown and cannot be solved from the prey. Give qb (Q/B) or pq (P/Q), or give all of "
    "biomass, pb and ee for one more of its prey."
)


def find_missing_inputs(
    groups: Mapping[str, Group], fleets: Mapping[str, Fleet], stanzas: Mapping[str, Stanzas]
) -> list[Problem]:
    """Return a problem for each missing input, which says what the user could give."""
    catches = fleet_catches(fleets)
    rates = {n: derive_rates(g, catches.get(n, 0)) for n, g in groups.items() if gives_rates(g)}
    groups = resolve_rates(groups, fleets)[0]
    living = {name: group for name, group in groups.items() if group.kind != "detritus"}
    in_stanzas = stanza_names(stanzas)
    # An absent group has no flows, so it needs no rates and no diet, except for an age structure.
    for name in find_absent_groups(groups, stanzas) - in_stanzas:
        del living[name]
    # A group that gives B, P/B and EE has an equation to spare, which can solve a predator's Q/B.
    can_solve_qb = any(g.stated_biomass and not _list_unknowns(g) for g in living.values())
    problems = []
    for name, group in living.items():
        where = name_part("group", name)
        texts = _check_stanza(group) if name in in_stanzas else _check_group(group, can_solve_qb)
        if name in rates and (text := _check_rates(rates[name])):
            texts = iter([text])
        lacks_diet = group.feeds and group.stated_qb != 0 and not _has_diet(group)
        is_like_detritus = lacks_diet and group.to_dict().keys() <= {"biomass", "note"}
        problems += [Problem(text, where) for text in texts if not is_like_detritus]
        if lacks_diet:
            text = 'the group has no diet. Add one, or set kind = "producer" or "detritus".'
            problems.append(Problem(text, where, keys=("diet",)))
    for name, multi_stanza in stanzas.items():
        leading = filter(None, (multi_stanza.leading_biomass, multi_stanza.leading_qb))
        if multi_stanza.stages and {*multi_stanza.stages, *leading} <= groups.keys():
            where = name_part("stanzas", name)
            problems += [Problem(text, where) for text in _check_leading(multi_stanza, groups)]
    return problems


def _check_rates(rates: Rates) -> str:
    if rates.f and not rates.catch:
        return "the group has a fishing mortality but no catch. Give its catch, or its biomass."
    if rates.m is not None and rates.z is None:
        return "the group is caught, so m alone does not give Z. Give f, or its biomass."
    return ""


def _has_diet(group: Group) -> bool:
    return any(group.diet.values()) or group.diet_import > 0


def _list_unknowns(group: Group) -> list[str]:
    stated = {"biomass": group.stated_biomass, "pb": group.stated_pb, "ee": group.ee}
    return [key for key, value in stated.items() if value is None]


def _check_group(group: Group, can_solve_qb: bool) -> Iterator[str]:
    if len(unknowns := _list_unknowns(group)) > 1:
        by_pq = " (pq can take the place of pb)" if "pb" in unknowns and group.qb else ""
        all_of, needed = ("both", "one") if len(unknowns) == 2 else ("all", "two")
        fix = f"Give {needed} of them{by_pq}."
        yield f"{join_words(unknowns)} are {all_of} unknown, and only one can be solved. {fix}"
    lacks_qb = group.qb is None and group.pq is None
    if group.feeds and _has_diet(group) and lacks_qb and not can_solve_qb:
        yield QB_NOT_SOLVABLE


def _check_stanza(group: Group) -> Iterator[str]:
    if group.stated_pb is None:
        yield "pb is unknown, and every stanza needs it. Give the stanza's total mortality Z as pb."


def _check_leading(stanzas: Stanzas, groups: Mapping[str, Group]) -> Iterator[str]:
    leading = groups[biomass_leader(stanzas, groups)]
    if leading.stated_biomass is None and leading.ee is None:
        choices = [stanzas.leading_biomass] if stanzas.leading_biomass else stanzas.stages
        yield f"the biomass is unknown. Give biomass or ee for {list_names(choices, 'or')}."
    if groups[qb_leader(stanzas, groups)].stated_qb == 0:
        yield "the leading stanza's qb is 0. Give the qb of a stanza that feeds."
