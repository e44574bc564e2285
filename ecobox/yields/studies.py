"""A question for one of the yield models, as a file or the command line states it."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ecobox.errors import EcoboxError
from ecobox.text import did_you_mean, list_names, quote
from ecobox.yields.inputs import as_list, require_keys

if TYPE_CHECKING:
    from ecobox.yields.curve_fits import CurveFits
    from ecobox.yields.fishery_economics import Economics
    from ecobox.yields.pope_system import PopeSystem, Ray, Reach
    from ecobox.yields.two_species_models import Trajectory, TwoSpecies

_LETTERS = ("a", "b", "d", "e", "c1", "c2")
_MOST_RATIOS = 12
TWO_SPECIES_MODELS = ("competition", "logistic_competition", "predator_prey", "larkin")


@dataclass(frozen=True)
class PopeStudy:
    system: "PopeSystem"
    rays: "list[Ray]"
    fleets: "Reach | None"


@dataclass(frozen=True)
class CurveStudy:
    fits: "CurveFits"
    economics: "Economics | None"


@dataclass(frozen=True)
class TwoSpeciesStudy:
    model: "TwoSpecies"
    trajectory: "Trajectory | None"


Study = PopeStudy | CurveStudy | TwoSpeciesStudy


def pope_study(inputs: Mapping[str, Any]) -> PopeStudy:
    """With `symbols`, the coefficients that are left out stay symbols."""
    from ecobox.yields.pope_system import PopeSystem, pope

    inputs = dict(inputs)
    ratios, fleets = as_list("ratios", inputs.pop("ratios", [])), inputs.pop("fleets", None)
    if len(ratios) > _MOST_RATIOS:
        raise EcoboxError(f"there are {len(ratios)} ratios, and the limit is {_MOST_RATIOS}.")
    symbols = inputs.pop("symbols", False)
    if "derived" in inputs:
        word = str(inputs["derived"]).casefold()
        if word not in ("true", "false"):
            raise EcoboxError(f"derived is {quote(word)}; it can be true or false.")
        inputs["derived"] = word == "true"
    if symbols and "species" in inputs:
        require_keys(inputs, ["species"])
        system = PopeSystem.of_symbols(inputs["species"])
    elif isinstance(inputs.get("a"), list) and not inputs.keys() & _LETTERS[2:]:
        require_keys(inputs, ["a", "b"], ["c", "names", "derived"])
        system = PopeSystem(**inputs)
    else:
        needed = () if symbols else _LETTERS[:4]
        require_keys(inputs, needed, [*_LETTERS[len(needed) :], "names", "derived"])
        system = pope(**_with_symbols(_LETTERS if symbols else (), inputs))
    rays = [system.along(ratio) for ratio in ratios]
    return PopeStudy(system, rays, None if fleets is None else system.with_fleets(fleets))


def curve_study(inputs: Mapping[str, Any]) -> CurveStudy:
    from ecobox.yields.curve_fits import fit_curves
    from ecobox.yields.curves import CURVES
    from ecobox.yields.fishery_economics import economics

    fitting, money = (
        ["catch", "effort", "on", "samples", "seed"],
        ["price", "cost", "subsidy", "model"],
    )
    priced = bool(inputs.keys() & money)
    needed = fitting[:2] + money[:2] * priced
    require_keys(inputs, needed, [key for key in fitting + money if key not in needed])
    fits = fit_curves(**{key: inputs[key] for key in fitting if key in inputs})
    if not priced:
        return CurveStudy(fits, None)
    name = _chosen(inputs.get("model", next(iter(fits.curves))), list(CURVES))
    if name not in fits.curves:
        raise EcoboxError(f"the {CURVES[name].title} curve cannot be fitted to these data.")
    curve = fits.curves[name]
    return CurveStudy(
        fits, economics(curve, inputs["price"], inputs["cost"], inputs.get("subsidy", 0))
    )


def two_species_study(inputs: Mapping[str, Any]) -> TwoSpeciesStudy:
    from ecobox.yields import two_species_models

    inputs = dict(inputs)
    build = getattr(two_species_models, _chosen(inputs.pop("model", ""), list(TWO_SPECIES_MODELS)))
    symbols = inputs.pop("symbols", False)
    keys = list(inspect.signature(build).parameters)
    coefficients = keys[:-3]
    needed = [] if symbols else coefficients
    require_keys(inputs, needed, [*(key for key in keys if key not in needed), "start", "years"])
    start, years = inputs.pop("start", None), inputs.pop("years", 50)
    model = build(**_with_symbols(keys[:-1] if symbols else [], inputs))
    if model.has_symbols:
        return TwoSpeciesStudy(model, None)
    if start is None:
        start = [
            max(model.equilibria[key].max(), 0) * share or 1
            for key, share in (("n1", 0.5), ("n2", 0.25))
        ]
    return TwoSpeciesStudy(model, model.trajectory(start, years))


STUDIES: dict[str, Callable[[Mapping[str, Any]], Study]] = {
    "pope": pope_study,
    "curve": curve_study,
    "two_species": two_species_study,
}


def _chosen(name: Any, choices: list[str]) -> str:
    tidy = str(name).casefold().replace("-", "_")
    if tidy not in choices:
        hint = did_you_mean(tidy, choices, "")
        raise EcoboxError(
            f"model is {quote(name)}; it can be {list_names(choices, 'or')}. {hint}".strip()
        )
    return tidy


def _with_symbols(keys: Any, inputs: Mapping[str, Any]) -> dict[str, Any]:
    """The names of the symbols are ecobox's own keys, and never a user's text."""
    import sympy

    def symbol(key: str) -> Any:
        return sympy.Symbol(f"{key[0]}_{key[1]}".replace("f_", "F_") if key[1:] else key, real=True)

    return {key: symbol(key) for key in keys if key not in inputs} | dict(inputs)
