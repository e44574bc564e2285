"""Run a yield study: one of the yield models, with its inputs from a file or the command line."""

import inspect
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, list_names, quote
from ecobox.yields import pope_system, two_species_models
from ecobox.yields.inputs import as_list, require_keys

if TYPE_CHECKING:
    from ecobox.yields.curve_fits import CurveFits
    from ecobox.yields.fishery_economics import Economics

_POPE_COEFFICIENTS = ("a", "b", "d", "e", "c1", "c2")
_MAX_RATIOS = 12
_TWO_SPECIES_MODELS = ("competition", "logistic_competition", "predator_prey", "larkin")


@dataclass(frozen=True)
class PopeStudy:
    """A Pope system, with its yield along each F-ratio and the best yield of its fleets."""

    system: "pope_system.PopeSystem"
    rays: "list[pope_system.Ray]"
    fleets: "pope_system.Reach | None"


@dataclass(frozen=True)
class CurveStudy:
    """Fitted yield curves, with the economics of one of them if a price and a cost were given."""

    fits: "CurveFits"
    economics: "Economics | None"


@dataclass(frozen=True)
class TwoSpeciesStudy:
    """A two-species model, with its run through time unless it has symbols."""

    model: "two_species_models.TwoSpecies"
    trajectory: "two_species_models.Trajectory | None"


Study = PopeStudy | CurveStudy | TwoSpeciesStudy


def run_pope_study(inputs: Mapping[str, Any]) -> PopeStudy:
    """Build Pope's model. With the input `symbols`, coefficients that are left out are symbols."""
    inputs = dict(inputs)
    ratios, fleets = as_list("ratios", inputs.pop("ratios", [])), inputs.pop("fleets", None)
    if len(ratios) > _MAX_RATIOS:
        raise EcoboxError(f"there are {len(ratios)} ratios, and the limit is {_MAX_RATIOS}.")
    symbols = inputs.pop("symbols", False)
    if "derived" in inputs:
        word = str(inputs["derived"]).casefold()
        if word not in ("true", "false"):
            raise EcoboxError(f"derived is {quote(word)}. It must be true or false.")
        inputs["derived"] = word == "true"
    if symbols and "species" in inputs:
        require_keys(inputs, ["species"])
        system = pope_system.PopeSystem.of_symbols(inputs["species"])
    elif isinstance(inputs.get("a"), list) and not inputs.keys() & _POPE_COEFFICIENTS[2:]:
        require_keys(inputs, ["a", "b"], ["c", "names", "derived"])
        system = pope_system.PopeSystem(**inputs)
    else:
        needed = () if symbols else _POPE_COEFFICIENTS[:4]
        require_keys(inputs, needed, [*_POPE_COEFFICIENTS[len(needed) :], "names", "derived"])
        system = pope_system.pope(**_add_symbols(_POPE_COEFFICIENTS if symbols else (), inputs))
    rays = [system.along(ratio) for ratio in ratios]
    return PopeStudy(system, rays, None if fleets is None else system.with_fleets(fleets))


def _run_curve_study(inputs: Mapping[str, Any]) -> CurveStudy:
    # These modules load scipy, which reading a study file does not otherwise need.
    from ecobox.yields import curves, economics, fit_curves

    fit_keys = ["catch", "effort", "on", "samples", "seed"]
    economic_keys = ["price", "cost", "subsidy", "model"]
    has_economics = bool(inputs.keys() & economic_keys)
    needed = ["catch", "effort", "price", "cost"] if has_economics else ["catch", "effort"]
    require_keys(inputs, needed, [key for key in fit_keys + economic_keys if key not in needed])
    fits = fit_curves(**{key: inputs[key] for key in fit_keys if key in inputs})
    if not has_economics:
        return CurveStudy(fits, None)
    name = _read_model_name(inputs.get("model", next(iter(fits.curves))), list(curves.CURVES))
    if name not in fits.curves:
        text = f"the {curves.CURVES[name].title} curve cannot be fitted to these data."
        raise EcoboxError(f"{text} Set model to {list_names(fits.curves, 'or')}.")
    result = economics(fits.curves[name], inputs["price"], inputs["cost"], inputs.get("subsidy", 0))
    return CurveStudy(fits, result)


def _run_two_species_study(inputs: Mapping[str, Any]) -> TwoSpeciesStudy:
    inputs = dict(inputs)
    name = _read_model_name(inputs.pop("model", ""), list(_TWO_SPECIES_MODELS))
    build, symbols = getattr(two_species_models, name), inputs.pop("symbols", False)
    keys = list(inspect.signature(build).parameters)  # the coefficients, then f1, f2 and names
    needed = [] if symbols else keys[:-3]
    require_keys(inputs, needed, [*(key for key in keys if key not in needed), "start", "years"])
    start, years = inputs.pop("start", None), inputs.pop("years", 50)
    model = build(**_add_symbols(keys[:-1] if symbols else [], inputs))
    if model.has_symbols:
        return TwoSpeciesStudy(model, None)
    if start is None:  # start away from equilibrium, so that the run shows the dynamics
        n1, n2 = (max(model.equilibria[key].max(), 0) for key in ("n1", "n2"))
        start = [0.5 * n1 or 1, 0.25 * n2 or 1]
    return TwoSpeciesStudy(model, model.trajectory(start, years))


STUDIES: dict[str, Callable[[Mapping[str, Any]], Study]] = {
    "pope": run_pope_study,
    "curve": _run_curve_study,
    "two_species": _run_two_species_study,
}


def _read_model_name(name: Any, choices: list[str]) -> str:
    key = str(name).casefold().replace("-", "_")
    if key not in choices:
        text = f"model is {quote(name)}. It must be {list_names(choices, 'or')}."
        raise EcoboxError(f"{text} {did_you_mean(key, choices, '')}".strip())
    return key


def _add_symbols(keys: Iterable[str], inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Add a symbol for each of `keys` that has no value. No symbol is named from a user's text."""
    import sympy

    def symbol(key: str) -> Any:
        return sympy.Symbol(f"{key[0]}_{key[1]}".replace("f_", "F_") if key[1:] else key, real=True)

    return {key: symbol(key) for key in keys if key not in inputs} | dict(inputs)
