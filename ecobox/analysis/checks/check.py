"""`check`: what is wrong with a web, why, and what would cure it."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ecobox.analysis.checks.findings import SEVERITIES, Finding, curable
from ecobox.analysis.checks.physiology import check_physiology
from ecobox.analysis.checks.prebal import check_prebal
from ecobox.analysis.checks.remedies import cures, takers
from ecobox.arrays import ratio, reachable
from ecobox.massbalance import (
    FoodWeb,
    SolvedWeb,
    SteadyState,
    check_box_ranges,
    find_ee_above_one,
    find_negative_respiration,
    find_stanza_deficits,
    get_solved,
    require_web,
)
from ecobox.text import join_words, rounded

_CURING_EFFORT, _MOST_TAKERS = 400_000, 4


def check(web: FoodWeb) -> pd.DataFrame:
    """The findings, the worst first: severity, check, group, cause and remedy.

    An "error" is an imbalance. A "warning" is rare in sound models. A "note" is common in them.
    """
    require_web(web, "check")
    rows = [
        (*found[:4], f"{found.remedy} {'; '.join(found.cures)}." if found.cures else found.remedy)
        for found in list_findings(web)
    ]
    return pd.DataFrame(rows, columns=list(Finding._fields[:5]))


def list_findings(web: FoodWeb) -> list[Finding]:
    solved = get_solved(web)
    findings = list(_structure(solved.state))
    if not solved.is_qualitative:
        findings = [*_overuse(web), *_respiration(solved), *_boxes(solved), *findings]
        findings += _starving_species(solved)
        findings += [
            *_cannibalism(solved.state),
            *check_physiology(solved),
            *check_prebal(solved.state),
        ]
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def _overuse(web: FoodWeb) -> Iterator[Finding]:
    state = get_solved(web).state
    model = web.model if web.model.method == "ecopath" else get_solved(web).model
    # Each cure solves the model some times, which takes long for a large one.
    most_cured = _CURING_EFFORT // len(state.ee) ** 2
    for rank, found in enumerate(find_ee_above_one(model, state)):
        group = state.inputs.position[found.group]
        shares = [f"{n} takes {x:.0%}" for n, x in takers(state, group)[:_MOST_TAKERS] if x >= 0.02]
        ways = list(cures(model, state, group)) if rank < most_cured else []
        cause = f"{found.cause} Of what is used, {join_words(shares)}."
        if state.inputs.living[group] and state.catch[group] > 10 * state.production[group]:
            cause += f" Is its catch in {model.unit} a year, like its biomass?"
        yield curable("EE", found.group, cause, ways, "Try `ecobox repair`.")


def _respiration(solved: SolvedWeb) -> Iterator[Finding]:
    state = solved.state
    for found in find_negative_respiration(solved.model, state):
        i = state.inputs.position[found.group]
        kept = 1 - max(state.unassimilated[i], 0) / state.consumption[i]
        group = solved.model.groups[found.group]
        if kept <= 0:
            ways = []
        elif group.pq is not None and None in (group.pb, group.qb):
            ways = [f"lower its P/Q below {rounded(kept)}"]
        else:
            ways = [f"raise its Q/B above {rounded(state.pb[i] / kept, 4)}"] * (
                group.qb is not None
            )
            ways += [f"lower its P/B below {rounded(kept * state.qb[i], 4)}"] * (
                group.pb is not None
            )
        if (spare := 1 - state.pb[i] / state.qb[i]) > 0:
            ways.append(f"lower its unassimilated share below {rounded(spare)}")
        otherwise = "Lower its unassimilated share."
        yield curable("respiration", found.group, found.cause, ways, otherwise)


def _starving_species(solved: SolvedWeb) -> Iterator[Finding]:
    remedy = "Raise its leading stage's Q/B."
    for found in find_stanza_deficits(solved.model, solved.state):
        yield Finding("warning", "respiration", found.group, found.cause, remedy)


def _boxes(solved: SolvedWeb) -> Iterator[Finding]:
    remedy = "Check what it eats, and the catches and mortalities of it and its prey."
    for found in check_box_ranges(solved.boxes, solved.state) if solved.boxes else ():
        check = "ration" if "its ration" in found.cause else "conversion"
        yield Finding("warning", check, found.group, found.cause, remedy)


def _cannibalism(state: SteadyState) -> Iterator[Finding]:
    shares = state.inputs.diet.diagonal()
    deaths = ratio(shares * state.consumption, state.production)
    for i in np.flatnonzero((shares > 0.1) | (deaths > 0.5)):
        cause = (
            f"it is {shares[i]:.0%} of its own food, which takes {deaths[i]:.0%} of its production."
        )
        remedy = "Lower that share, or split the group into young and old."
        is_heavy = shares[i] > 0.1 and deaths[i] > 0.6
        yield Finding(
            "warning" if is_heavy else "note", "cannibalism", state.inputs.names[i], cause, remedy
        )


def _structure(state: SteadyState) -> Iterator[Finding]:
    inputs, links = state.inputs, state.inputs.diet > 0
    is_fed = reachable(~inputs.living | (inputs.producer_share > 0), links)
    for i in np.flatnonzero(~is_fed):
        cause = "no producer or detritus feeds it, even through its prey: it lives on imports."
        yield Finding(
            "warning", "unfed", inputs.names[i], cause, "Add its prey, unless it feeds elsewhere."
        )
    is_eaten = (links & ~np.eye(len(links), dtype=bool)).any(axis=1) | (state.catch > 0)
    for i in np.flatnonzero(inputs.living & ~is_eaten):
        is_low = state.trophic_level[i] < 2.2 and not state.emigration[i]
        remedy = "Add it to its predators' diets, unless it has none."
        yield Finding(
            "warning" if is_low else "note",
            "uneaten",
            inputs.names[i],
            "nothing eats or catches it.",
            remedy,
        )
