"""Equilibrium catch as a function of effort: Schaefer, Fox, and Pauly's asymptotic model.

Each has catch per effort `cpue_at_zero` when nothing is fished, and its own shape in x = decline ×
effort.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.special import exprel, lambertw

from ecobox.yields.inputs import POSITIVE, check


@dataclass(frozen=True)
class YieldCurve(ABC):
    cpue_at_zero: float
    decline: float
    name: ClassVar[str]
    title: ClassVar[str]

    def __post_init__(self) -> None:
        check([("cpue_at_zero", self.cpue_at_zero, POSITIVE), ("decline", self.decline, POSITIVE)])

    @staticmethod
    @abstractmethod
    def relative_cpue(x: Any) -> Any:
        """Catch per effort, as a share of that at no effort."""

    @staticmethod
    @abstractmethod
    def x_at_slope(share: float) -> float:
        """Where the curve's slope is this share of that at the origin."""

    @staticmethod
    @abstractmethod
    def x_at_cpue(share: float) -> float:
        """The inverse of `relative_cpue`."""

    def catch(self, effort: Any) -> Any:
        effort = np.asarray(effort, dtype=float)
        return self.cpue_at_zero * effort * self.relative_cpue(self.decline * effort)

    @property
    def effort_msy(self) -> float:
        return self.x_at_slope(0) / self.decline

    @property
    def msy(self) -> float:
        return float(self.catch(self.effort_msy))

    @property
    def effort_01(self) -> float:
        """f_0.1: where the slope is a tenth of that at the origin."""
        return self.x_at_slope(0.1) / self.decline

    @property
    def catch_01(self) -> float:
        return float(self.catch(self.effort_01))


class Schaefer(YieldCurve):
    """Y = cpue_at_zero·f·(1 − decline·f)."""

    name, title = "schaefer", "Schaefer"

    @staticmethod
    def relative_cpue(x: Any) -> Any:
        return np.maximum(1 - x, 0)

    @staticmethod
    def x_at_slope(share: float) -> float:
        return (1 - share) / 2

    @staticmethod
    def x_at_cpue(share: float) -> float:
        return 1 - share


class Fox(YieldCurve):
    """Y = cpue_at_zero·f·exp(−decline·f)."""

    name, title = "fox", "Fox"

    @staticmethod
    def relative_cpue(x: Any) -> Any:
        return np.exp(-x)

    @staticmethod
    def x_at_slope(share: float) -> float:
        return 1 - float(lambertw(share * math.e).real)

    @staticmethod
    def x_at_cpue(share: float) -> float:
        return -math.log(share)


class Asymptotic(YieldCurve):
    """Y = Y∞·(1 − exp(−K·f)), with K = decline and Y∞ = cpue_at_zero / K.

    It has no top: `msy` is Y∞, which only an infinite effort would take.
    """

    name = title = "asymptotic"

    @staticmethod
    def relative_cpue(x: Any) -> Any:
        return exprel(-x)

    @staticmethod
    def x_at_slope(share: float) -> float:
        return -math.log(share) if share else math.inf

    @staticmethod
    def x_at_cpue(share: float) -> float:
        if share > 0.9999:  # Lambert's W loses its digits at the branch point
            return 2 * (1 - share) + 4 / 3 * (1 - share) ** 2
        return 1 / share + float(lambertw(-math.exp(-1 / share) / share).real)

    @property
    def msy(self) -> float:
        return self.cpue_at_zero / self.decline


CURVES: dict[str, type[YieldCurve]] = {curve.name: curve for curve in (Schaefer, Fox, Asymptotic)}
