"""Q/B from what is easy to measure: size, temperature, shape and food."""

from typing import Any

import numpy as np

from ecobox.estimators.equation import equation
from ecobox.estimators.inputs import (
    Celsius,
    Flag,
    Level,
    Numbers,
    Positive,
    Share,
    WarmCelsius,
    require,
    warn_if_giant,
)
from ecobox.estimators.qb_regression import PERCENT_A_DAY, regression_of_1989
from ecobox.estimators.registry import estimator
from ecobox.estimators.result import cv_of

_KELVIN = 273.15
_RESIDUAL_SD_1989 = 0.218 * np.log(10)


def _error_1989(qb: Numbers, **inputs: Any) -> dict[str, Any]:
    return {
        "value": qb,
        "cv": cv_of(_RESIDUAL_SD_1989),
        "interval": regression_of_1989().around(qb, _RESIDUAL_SD_1989, **inputs),
        "details": {"percent_per_day": qb / PERCENT_A_DAY},
    }


@estimator("qb", error=_error_1989)
def palomares1989(
    w_inf: Positive, temperature: WarmCelsius, aspect_ratio: Positive, herbivore: Flag = 0
) -> Numbers:
    """Q/B of a marine fish that swims with its tail.

    Fitted to 33 stocks of 1 to 622,000 g, at 10 to 28 °C, with aspect ratios of 0.88 to 9.8. The
    paper's percent a day is converted. The interval is a prediction interval for one stock.

    w_inf : asymptotic weight (g)
    temperature : mean temperature of the habitat (°C)
    aspect_ratio : the caudal fin's height² over its area
    herbivore : 1 if it eats mainly plants

    Source: Palomares and Pauly 1989, equation 12.
    """
    source = "Palomares and Pauly's data"
    regression_of_1989().warn_outside(
        source, w_inf=w_inf, temperature=temperature, aspect_ratio=aspect_ratio
    )
    return PERCENT_A_DAY * np.exp(
        -0.1775
        - 0.2018 * np.log(w_inf)
        + 0.6121 * np.log(temperature)
        + 0.5156 * np.log(aspect_ratio)
        + 1.26 * herbivore
    )


@equation
def palomares1989_interval(
    w_inf: Positive,
    temperature: WarmCelsius,
    aspect_ratio: Positive,
    herbivore: Flag = 0,
    level: Level = 0.95,
) -> tuple[Numbers, Numbers]:
    """The prediction interval of `palomares1989` for one stock, per year.

    It takes the paper's residual SD, 0.218 log10 units, and the leverage from its Table 2.
    """
    inputs = w_inf, temperature, aspect_ratio, herbivore
    return regression_of_1989().around(
        palomares1989(*inputs), _RESIDUAL_SD_1989, *inputs, level=level
    )


@estimator(unit="")
def aspect_ratio(height: Positive, area: Positive) -> Numbers:
    """The aspect ratio of a caudal fin, height² / area.

    height : height of the fin (cm)
    area : its area (cm²)

    Source: Palomares and Pauly 1989, equation 11.
    """
    return height**2 / area


@estimator(unit="")
def palomares1989_q10(temperature: WarmCelsius = 20) -> Numbers:
    """Q10: how many times palomares1989's Q/B rises over the 10 °C around a temperature.

    temperature : the middle of the span, above 5 (°C)

    Source: Palomares and Pauly 1989.
    """
    require(temperature > 5, "temperature is {}; the span must stay above 0 °C.", temperature)
    return ((temperature + 5) / (temperature - 5)) ** 0.6121


@estimator("qb")
def caddy1986(weight: Positive, temperature: Celsius) -> Numbers:
    """The ration of one demersal fish fed to satiation, which overstates a wild population's.

    weight : body weight (g)
    temperature : water temperature (°C)

    Source: Caddy and Sharp 1986, as equation 13 of Palomares and Pauly 1989.
    """
    warn_if_giant("weight", weight)
    return PERCENT_A_DAY * np.exp(1.841 - 0.286 * np.log(weight) + 0.048 * temperature)


@estimator("qb")
def jarre1991(
    w_inf: Positive,
    temperature: Celsius,
    aspect_ratio: Positive,
    depth_ratio: Positive,
    peduncle_ratio: Share,
) -> Numbers:
    """Q/B from size, temperature and body shape.

    The paper names no unit; per year is inferred from the stocks of Palomares and Pauly 1989.

    w_inf : asymptotic weight (g)
    temperature : mean temperature of the habitat (°C)
    aspect_ratio : the caudal fin's height² over its area
    depth_ratio : standard length over the greatest body depth
    peduncle_ratio : the caudal peduncle's depth over the greatest body depth

    Source: Jarre et al. 1991, equation 5.
    """
    warn_if_giant("w_inf", w_inf)
    return 10 ** (
        4.885
        - 1309.139 / (temperature + _KELVIN)
        + 0.423 * np.log10(aspect_ratio)
        + 0.285 * np.log10(depth_ratio)
        - 0.111 * np.log10(w_inf)
        - 0.445 * np.log10(peduncle_ratio)
    )


@estimator("qb")
def palomares1998(
    w_inf: Positive,
    temperature: Celsius,
    aspect_ratio: Positive,
    herbivore: Flag = 0,
    detritivore: Flag = 0,
) -> Numbers:
    """Q/B from size, temperature, tail and food type.

    w_inf : asymptotic weight (g)
    temperature : mean temperature of the habitat (°C)
    aspect_ratio : the caudal fin's height² over its area
    herbivore : 1 if it eats mainly plants
    detritivore : 1 if it eats mainly detritus

    Source: Palomares and Pauly 1998.
    """
    _require_one_food(herbivore, detritivore)
    return 10 ** (
        7.964
        - 0.204 * np.log10(w_inf)
        - 1.965 * 1000 / (temperature + _KELVIN)
        + 0.083 * aspect_ratio
        + 0.532 * herbivore
        + 0.398 * detritivore
    )


@estimator("qb")
def palomares1998_z(
    w_inf: Positive,
    temperature: Celsius,
    aspect_ratio: Positive,
    z: Positive,
    herbivore: Flag = 0,
    detritivore: Flag = 0,
) -> Numbers:
    """Q/B from size, temperature, tail, food type and total mortality.

    w_inf : asymptotic weight (g)
    temperature : mean temperature of the habitat (°C)
    aspect_ratio : the caudal fin's height² over its area
    z : total mortality (per year)
    herbivore : 1 if it eats mainly plants
    detritivore : 1 if it eats mainly detritus

    Source: Palomares and Pauly 1998.
    """
    _require_one_food(herbivore, detritivore)
    return 10 ** (
        5.847
        + 0.280 * np.log10(z)
        - 0.152 * np.log10(w_inf)
        - 1.360 * 1000 / (temperature + _KELVIN)
        + 0.062 * aspect_ratio
        + 0.510 * herbivore
        + 0.390 * detritivore
    )


@estimator("qb")
def pauly1990(
    w_inf: Positive,
    temperature: Celsius,
    predator: Flag = 0,
    herbivore: Flag = 0,
    detritivore: Flag = 0,
) -> Numbers:
    """Q/B from size, temperature and feeding habit, for a fish of any shape.

    w_inf : asymptotic weight (g)
    temperature : mean temperature of the habitat (°C)
    predator : 1 for an apex or pelagic predator, or a zooplankton feeder
    herbivore : 1 if it eats mainly plants
    detritivore : 1 if it eats mainly detritus

    Source: Pauly et al. 1990.
    """
    inverse_temperature = 1000 / (temperature + _KELVIN)
    food = 1.38**predator * 1.89 ** np.maximum(herbivore, detritivore)
    return 10**6.37 * 0.0313**inverse_temperature * w_inf**-0.168 * food


def _require_one_food(herbivore: Numbers, detritivore: Numbers) -> None:
    require(herbivore + detritivore <= 1, "herbivore and detritivore are both 1; choose one.")
