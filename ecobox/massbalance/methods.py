"""`balance`, which solves a model by the method that the model names, and `to_ecopath`."""

from collections.abc import Iterator
from dataclasses import replace

from ecobox.errors import EcoboxError, InputWarning, Problem, warn
from ecobox.massbalance.box import Placeholder, balance_box_model
from ecobox.massbalance.detritus_order import find_order_fault
from ecobox.massbalance.ecopath import solve_steady_state
from ecobox.massbalance.foodweb import FoodWeb, SolvedWeb, get_solved
from ecobox.massbalance.input_warnings import check_inputs, check_solution, describe_absent_groups
from ecobox.massbalance.origins import find_annotated_values
from ecobox.model import (
    EstimatedValue,
    Model,
    Origin,
    describe_negative_diets,
    find_missing_inputs,
    find_negative_proportions,
    get_origin,
    name_part,
    remove_negative_proportions,
    set_origin,
    to_ecopath_inputs,
)
from ecobox.text import list_names


def balance(model: Model) -> FoodWeb:
    """Solve a model's unknowns, so that each group's production equals its losses.

    Parameters
    ----------
    model : Model
        The model. Its `method` chooses between Ecopath and Pauly's box method.

    Returns
    -------
    FoodWeb
        The solved food web. It is returned even if an EE is above 1, so check
        `FoodWeb.is_balanced`.

    Raises
    ------
    EcoboxError
        If inputs are missing, or the unknowns cannot be solved. The error names the groups.

    Warns
    -----
    InputWarning
        For each input that was adjusted or is doubtful, such as a diet that was rescaled, a
        biomass of 0, a negative diet proportion, or an order of the detritus groups that changes
        the balance.
    RangeWarning
        If the model uses an estimator outside the range of its data.

    See Also
    --------
    check : Explain why a food web is out of balance.
    repair : Find the smallest changes that balance a model.

    Notes
    -----
    Ecopath solves two equations for each living group::

        B · P/B · EE = predation + catch + biomass accumulation + emigration − immigration
        consumption  = production + respiration + unassimilated consumption

    All the unknowns are solved together, so the order of the living groups does not matter. If a
    group gives all of B, P/B and EE, its EE is recomputed. No input is changed to reach a balance.
    A living group with a biomass of 0 is absent. Its EE is 0, or infinite if it is eaten or caught.

    The box method needs only catches, mortalities and lists of prey. It divides each box's natural
    deaths among its predators, and completes the boxes without data from the expected ranges of
    ration and conversion efficiency.

    References
    ----------
    Christensen, V. and Walters, C.J. 2004. Ecopath with Ecosim: methods, capabilities and
    limitations. Ecological Modelling 172: 109–139.

    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.
    Regional Training Courses on Fisheries Statistics, AFS/81/LO/7, 36 pp.

    Examples
    --------
    >>> model = ecobox.load(ecobox.example_path("bay"))
    >>> web = ecobox.balance(model)
    >>> web.is_balanced
    True
    >>> round(float(web.groups.loc["Sardine", "ee"]), 2)
    0.54

    With too few sardines, the food web is out of balance:

    >>> ecobox.balance(model.replace_group("Sardine", biomass=1)).is_balanced
    False
    """
    if not isinstance(model, Model):
        raise EcoboxError("balance() takes a Model; ecobox.load(path) reads one from a file.")
    origin = get_origin(model)
    notes = list(check_inputs(model))
    # Loading the model may have given this warning already.
    notes += [note for note in describe_negative_diets(model) if str(note) not in origin.notes]
    try:
        solved = _solve(model, notes)
    except EcoboxError as error:
        raise error.in_file(origin.label) from None
    notes += describe_absent_groups(solved.state)
    if not solved.is_qualitative and (fault := find_order_fault(solved.model, solved.state)):
        notes.append(Problem(f"{fault.cause} {fault.remedy}"))
    warnings = list(_find_estimator_warnings(model))
    warnings += [(note, InputWarning) for note in dict.fromkeys(notes)]
    for note, category in warnings:
        warn(str(replace(note, file=origin.label)), category)
    return FoodWeb(model, solved, notes=(*origin.notes, *(str(note) for note, _ in warnings)))


def to_ecopath(model: Model) -> Model:
    """Convert a box model to the Ecopath model that has the same flows.

    Parameters
    ----------
    model : Model
        A model with ``method="box"``. An Ecopath model is returned unchanged.

    Returns
    -------
    Model
        An Ecopath model, with a diet composition and a Q/B for each consumer.

    Raises
    ------
    EcoboxError
        If the box model cannot be solved, has no catches or rates, or has a consumer whose biomass
        cannot be found.

    Warns
    -----
    InputWarning
        If a producer is given a placeholder P/B, and for everything that `balance` warns of.

    Notes
    -----
    Where the box method gives a range, the new model takes the middle of it, as a `Value`. Its
    source gives the range, and its CV treats the range as 95% limits. A detritus group imports
    whatever is eaten of it beyond its inflow from the food web.

    References
    ----------
    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.
    Regional Training Courses on Fisheries Statistics, AFS/81/LO/7, 36 pp.

    Examples
    --------
    >>> import warnings
    >>> boxes = ecobox.load(ecobox.example_path("pauly1981"))
    >>> with warnings.catch_warnings():  # phytoplankton gets a placeholder P/B
    ...     warnings.simplefilter("ignore", ecobox.InputWarning)
    ...     model = ecobox.to_ecopath(boxes)
    >>> model.method
    'ecopath'
    >>> model.groups["Zooplankton"].biomass.source
    'completed by the box method: 200–4,000'
    """
    if isinstance(model, Model) and model.method == "ecopath":
        return model
    solved, origin = get_solved(balance(model)), get_origin(model)
    groups = solved.model.groups
    if solved.is_qualitative:
        text = "a qualitative food web has no numbers to convert; give its catches and mortalities."
        raise EcoboxError(text).in_file(origin.label)
    if names := list_names(name for name, g in groups.items() if isinstance(g.qb, Placeholder)):
        text = f"the biomass of {names} is unknown, and Ecopath needs it; give a biomass."
        raise EcoboxError(text).in_file(origin.label)
    if names := list_names(name for name, g in groups.items() if isinstance(g.pb, Placeholder)):
        warn(f"the pb of {names} is a placeholder: Ecopath needs one, but no flow depends on it.")
    converted = Model(**solved.model.to_dict())
    set_origin(converted, Origin(files=origin.files))
    return converted


def _solve(model: Model, notes: list[Problem]) -> SolvedWeb:
    if model.method == "box":
        ecopath, state, boxes = balance_box_model(model, notes)
        return SolvedWeb(ecopath, state, boxes, is_qualitative=boxes is None)
    if problems := find_missing_inputs(model.groups, model.fleets, model.stanzas):
        raise EcoboxError(*problems)
    ecopath = to_ecopath_inputs(model)
    if model.convention == "rpath" and any(map(find_negative_proportions, model.groups.values())):
        solved = _solve_with_negative_diets(ecopath, notes)
    else:
        solved = SolvedWeb(ecopath, solve_steady_state(ecopath, notes))
    notes += check_solution(ecopath, solved.state)
    return solved


def _solve_with_negative_diets(model: Model, notes: list[Problem]) -> SolvedWeb:
    """Solve the model as Rpath does, and also without its negative diet proportions."""
    groups = {name: remove_negative_proportions(group) for name, group in model.groups.items()}
    cleared = model.model_copy(update={"groups": groups})
    without = SolvedWeb(cleared, solve_steady_state(cleared, notes))
    try:
        return SolvedWeb(model, solve_steady_state(model, []), cleared=without)
    except EcoboxError:
        text = "with negative diet proportions the model has no solution, so the mass balance"
        notes.append(Problem(f"{text} also takes them as 0."))
        return without


def _find_estimator_warnings(model: Model) -> Iterator[tuple[Problem, type]]:
    sections = {"group": model.groups, "fleet": model.fleets, "stanzas": model.stanzas}
    for noun, parts in sections.items():
        for name, part in parts.items():
            for key, value in find_annotated_values(part):
                for text, category in value.warnings if isinstance(value, EstimatedValue) else ():
                    yield Problem(f"for {key}, {text}", name_part(noun, name)), category
