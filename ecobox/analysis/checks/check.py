"""`check`: run every check on a food web. The checks of balance and of structure are here."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from ecobox.analysis.checks.drafts import check_absent_groups, check_negative_diets
from ecobox.analysis.checks.findings import SEVERITIES, Finding
from ecobox.analysis.checks.physiology import check_physiology
from ecobox.analysis.checks.prebal import check_prebal
from ecobox.analysis.checks.remedies import find_ee_remedies, find_respiration_remedies
from ecobox.arrays import ratio, reachable
from ecobox.massbalance import (
    FoodWeb,
    SolvedWeb,
    SteadyState,
    check_box_ranges,
    find_ee_above_one,
    find_negative_respiration,
    find_order_fault,
    find_stanza_deficits,
    get_solved,
    require_web,
)
from ecobox.text import join_words, quote

# Each remedy for an EE solves the model several times, which is slow for a large model. The number
# of groups that get remedies is this budget divided by the square of the number of groups.
_REMEDY_BUDGET = 400_000
_MAX_USES_NAMED = 4


def check(web: FoodWeb) -> pd.DataFrame:
    """List what is wrong or unusual in a food web, with the cause and a remedy for each finding.

    Parameters
    ----------
    web : FoodWeb
        The result of `balance`. It may be out of balance.

    Returns
    -------
    pandas.DataFrame
        One row for each finding, the most severe first. The columns are:

        - ``severity``: "error" if the model is out of balance, "warning" for something that is
          rare in published models, and "note" for something that is common in them.
        - ``check``: the name of the check (see Notes).
        - ``group``: the functional group, or "" for the whole food web.
        - ``cause``: what was found.
        - ``remedy``: what to change. If several changes are given, any one of them is enough.

    Raises
    ------
    EcoboxError
        If `web` is not a `FoodWeb`.

    See Also
    --------
    repair : Find the nearest balanced model.

    Notes
    -----
    The checks are:

    - ``EE``: the ecotrophic efficiency is above 1.
    - ``absent``: the group's biomass is 0. This is an error if the group is eaten or caught.
    - ``diet``: a diet proportion is negative.
    - ``detritus order``: the order of the detritus groups changes the balance.
    - ``respiration``: respiration is negative, in one group or in a whole multi-stanza group.
    - ``P/Q`` and ``R/B``: production/consumption or respiration/biomass is outside the usual
      range for the type of organism. The ranges are ecobox's own. The type is guessed from the
      group's English name, or else from its rates.
    - ``ration`` and ``conversion``: the daily ration or the food conversion efficiency is outside
      the range of Pauly (1981), or outside the range given in a box model.
    - ``cannibalism``: cannibalism is over 10% of the diet, or takes over half of the production.
    - ``unfed``: no food chain leads to the group from a producer or from detritus.
    - ``uneaten``: no other group eats the group, and no fleet catches it.
    - ``PREBAL``: the pre-balance diagnostics of Link (2010).

    A remedy for an EE above 1 is found by solving the model again with one input changed. It
    balances that group, but may put another group out of balance. In a large model, only the
    groups with the highest EE get such remedies: 40 groups in a model of 100, and 4 in a model of
    300. A qualitative food web has no flows, so it gets only the checks ``unfed`` and ``uneaten``.

    References
    ----------
    Link, J.S. 2010. Adding rigor to ecological network models by evaluating a set of pre-balance
    diagnostics: a plea for PREBAL. Ecological Modelling 221: 1580–1591.

    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.

    Examples
    --------
    >>> cod = {"biomass": 2, "pb": 1, "qb": 10, "diet": {"Algae": 1}}
    >>> algae = {"kind": "producer", "biomass": 1, "pb": 10}
    >>> model = ecobox.Model(groups={"Cod": cod, "Algae": algae})
    >>> worst = ecobox.check(ecobox.balance(model)).iloc[0]
    >>> worst["severity"], worst["check"], worst["group"]
    ('error', 'EE', 'Algae')
    >>> 'Raise the biomass of "Algae" from 1 to 2.' in worst["remedy"]
    True
    """
    require_web(web, "check")
    rows = [(*found[:4], _join_remedies(found.remedies)) for found in list_findings(web)]
    return pd.DataFrame(rows, columns=["severity", "check", "group", "cause", "remedy"])


def _join_remedies(remedies: tuple[str, ...]) -> str:
    text = " ".join(remedies)
    return f"Any one of these changes is enough: {text}" if len(remedies) > 1 else text


def list_findings(web: FoodWeb) -> list[Finding]:
    """Run every check that applies to the food web, and return the most severe findings first."""
    solved = get_solved(web)
    findings = list(_check_links(solved.state))
    if not solved.is_qualitative:
        findings = [*_check_ee(web), *_check_respiration(solved), *_check_boxes(web), *findings]
        findings = [*check_absent_groups(web), *findings, *check_negative_diets(web.model)]
        findings += _check_detritus_order(solved)
        findings += [*_check_stanzas(solved), *_check_cannibalism(solved.state)]
        findings += [*check_physiology(solved), *check_prebal(solved.state)]
    return sorted(findings, key=lambda finding: SEVERITIES.index(finding.severity))


def _check_ee(web: FoodWeb) -> Iterator[Finding]:
    state = get_solved(web).state
    model = web.model if web.model.method == "ecopath" else get_solved(web).model
    max_with_remedies = _REMEDY_BUDGET // len(state.ee) ** 2
    for rank, found in enumerate(find_ee_above_one(model, state)):
        group = state.inputs.position[found.group]
        if state.absent[group]:  # it has a check of its own
            continue
        cause = f"{found.cause} Of the amount used, {_describe_uses(state, group)}."
        if state.inputs.living[group] and state.catch[group] > 10 * state.production[group]:
            cause += f" The catch is over 10 times the production. Is it in {model.unit}/year?"
        remedies = tuple(find_ee_remedies(model, state, group)) if rank < max_with_remedies else ()
        yield Finding("error", "EE", found.group, cause, remedies or ("Try `ecobox repair`.",))


def _describe_uses(state: SteadyState, group: int) -> str:
    """Name the predators, fleets and other uses that take most from a group, the largest first."""
    inputs = state.inputs
    names = [*map(quote, inputs.names), *(f"the fleet {quote(n)}" for n in inputs.fishery.names)]
    names += ["biomass accumulation", "emigration"]
    others = [state.accumulation[group], state.emigration[group]] * int(inputs.living[group])
    catches = inputs.fishery.catch[:, group] * inputs.living[group]
    amounts = np.concatenate([inputs.diet[group] * state.consumption, catches, others]).clip(0)
    largest = [i for i in np.argsort(-amounts) if amounts[i] > 0][:_MAX_USES_NAMED]
    fractions = [(names[i], amounts[i] / amounts.sum()) for i in largest]
    uses = [f"{name} takes {fraction:.0%}" for name, fraction in fractions if fraction >= 0.02]
    return join_words(uses) or "no single predator or fleet takes as much as 2%"


def _check_respiration(solved: SolvedWeb) -> Iterator[Finding]:
    for found in find_negative_respiration(solved.model, solved.state):
        remedies = tuple(find_respiration_remedies(solved.model, solved.state, found.group))
        general = f"Lower the unassimilated fraction of {quote(found.group)}."
        yield Finding("error", "respiration", found.group, found.cause, remedies or (general,))


def _check_stanzas(solved: SolvedWeb) -> Iterator[Finding]:
    remedy = "Raise the Q/B of the leading stanza."
    for found in find_stanza_deficits(solved.model, solved.state):
        yield Finding("warning", "respiration", found.group, found.cause, (remedy,))


def _check_detritus_order(solved: SolvedWeb) -> Iterator[Finding]:
    if fault := find_order_fault(solved.model, solved.state):
        yield Finding("warning", "detritus order", fault.group, fault.cause, (fault.remedy,))


def _check_boxes(web: FoodWeb) -> Iterator[Finding]:
    solved = get_solved(web)
    remedy = "Check what the group eats, and the catches and mortalities of the group and its prey."
    for found in check_box_ranges(solved.boxes, solved.state) if solved.boxes else ():
        # An entered Q/B is not checked against the range of the ration.
        is_checked = web.model.groups[found.group].qb is None
        has_failed = web.boxes.loc[found.group, "ration_check"] in ("low", "high")
        check = "ration" if is_checked and has_failed else "conversion"
        yield Finding("warning", check, found.group, found.cause, (remedy,))


def _check_cannibalism(state: SteadyState) -> Iterator[Finding]:
    of_diet = state.inputs.diet.diagonal()
    of_production = ratio(of_diet * state.consumption, state.production)
    remedy = "Lower that proportion of the diet, or split the group into juveniles and adults."
    for i in np.flatnonzero(((of_diet > 0.1) | (of_production > 0.5)) & ~state.absent):
        cause = (
            f"cannibalism is {of_diet[i]:.0%} of the group's diet, and takes "
            f"{of_production[i]:.0%} of its production."
        )
        name, is_heavy = state.inputs.names[i], of_diet[i] > 0.1 and of_production[i] > 0.6
        yield Finding("warning" if is_heavy else "note", "cannibalism", name, cause, (remedy,))


def _check_links(state: SteadyState) -> Iterator[Finding]:
    """Find the groups that have no source of food in the model, and those that nothing eats."""
    inputs, links = state.inputs, state.inputs.diet > 0
    is_fed = reachable(~inputs.living | (inputs.producer_share > 0), links)
    cause = "no food chain links the group to a producer or detritus, so all its food is imported."
    remedy = "Add the group's prey to its diet, unless it feeds outside the model area."
    for i in np.flatnonzero(~is_fed & ~state.absent):
        yield Finding("warning", "unfed", inputs.names[i], cause, (remedy,))

    links &= ~np.eye(len(links), dtype=bool) & ~state.absent
    is_eaten = links.any(axis=1) | (state.catch > 0)
    cause = "no other group eats this group, and no fleet catches it."
    remedy = "Add the group to the diets of its predators, if it has any."
    for i in np.flatnonzero(inputs.living & ~is_eaten & ~state.absent):
        is_low = state.trophic_level[i] < 2.2 and not state.emigration[i]
        yield Finding("warning" if is_low else "note", "uneaten", inputs.names[i], cause, (remedy,))
