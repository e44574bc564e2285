"""Equilibrium catch as a function of effort: the Schaefer, Fox and asymptotic curves."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from scipy.special import exprel, lambertw

from ecobox.yields.inputs import POSITIVE, validate


@dataclass(frozen=True)
class YieldCurve(ABC):
    """A curve of equilibrium catch against effort f: ``cpue_at_zero·f·relative_cpue(decline·f)``.

    A subclass gives the shape of the curve in terms of the scaled effort, x = decline·f.
    """

    cpue_at_zero: float
    decline: float
    name: ClassVar[str]
    title: ClassVar[str]

    def __post_init__(self) -> None:
        validate(("cpue_at_zero", self.cpue_at_zero, POSITIVE), ("decline", self.decline, POSITIVE))

    @staticmethod
    @abstractmethod
    def relative_cpue(x: Any) -> Any:
        """Return the catch per unit effort (CPUE), relative to that of the unfished stock.

        Parameters
        ----------
        x : float or numpy.ndarray
            The scaled effort, decline × effort.

        Returns
        -------
        float or numpy.ndarray
            The relative CPUE, from 0 to 1.
        """

    @staticmethod
    @abstractmethod
    def x_at_slope(share: float) -> float:
        """Return the scaled effort at which the curve has a given slope.

        Parameters
        ----------
        share : float
            The slope, as a fraction of the slope at the origin: 0 for MSY, and 0.1 for f_0.1.

        Returns
        -------
        float
            The scaled effort, decline × effort.
        """

    @staticmethod
    @abstractmethod
    def x_at_cpue(share: float) -> float:
        """Return the scaled effort at which CPUE has fallen to a given fraction.

        Parameters
        ----------
        share : float
            The CPUE, as a fraction of that of the unfished stock.

        Returns
        -------
        float
            The scaled effort, decline × effort.
        """

    def catch(self, effort: Any) -> Any:
        """Return the equilibrium catch at a given effort.

        Parameters
        ----------
        effort : float or array-like
            The fishing effort, in the unit that the curve's parameters use.

        Returns
        -------
        float or numpy.ndarray
            The catch at each effort.
        """
        effort = np.asarray(effort, dtype=float)
        return self.cpue_at_zero * effort * self.relative_cpue(self.decline * effort)

    @property
    def effort_msy(self) -> float:
        """The effort that takes the maximum sustainable yield."""
        return self.x_at_slope(0) / self.decline

    @property
    def msy(self) -> float:
        """The maximum sustainable yield (MSY), in the unit of the catch."""
        return float(self.catch(self.effort_msy))

    @property
    def effort_01(self) -> float:
        """The effort f_0.1, at which the slope of the curve is a tenth of that at the origin."""
        return self.x_at_slope(0.1) / self.decline

    @property
    def catch_01(self) -> float:
        """The equilibrium catch at the effort f_0.1."""
        return float(self.catch(self.effort_01))


class Schaefer(YieldCurve):
    """Schaefer's yield curve, in which catch per unit effort falls linearly with effort.

    At effort f the equilibrium catch is a parabola, and it is 0 beyond f = 1/decline::

        Y = cpue_at_zero·f·(1 − decline·f)

    Parameters
    ----------
    cpue_at_zero : float
        The catch per unit effort (CPUE) of the unfished stock, in units of catch per unit of
        effort. It must be above 0.
    decline : float
        The fraction of that CPUE that is lost, per unit of effort. It must be above 0.

    Attributes
    ----------
    msy, effort_msy : float
        The maximum sustainable yield, and the effort that takes it.
    catch_01, effort_01 : float
        The catch and the effort at f_0.1, where the slope is a tenth of that at the origin.
    name, title : str
        The curve's key in `fit_curves`, and its name in a sentence.

    Raises
    ------
    EcoboxError
        If a parameter is not a number above 0.

    References
    ----------
    Schaefer, M.B. 1954. Some aspects of the dynamics of populations important to the management of
    the commercial marine fisheries. Bulletin of the Inter-American Tropical Tuna Commission 1:
    27–56.

    Examples
    --------
    >>> curve = ecobox.yields.Schaefer(cpue_at_zero=0.1, decline=0.001)
    >>> round(curve.msy), round(curve.effort_msy)
    (25, 500)
    """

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
    """Fox's yield curve, in which catch per unit effort falls exponentially with effort.

    At effort f the equilibrium catch is::

        Y = cpue_at_zero·f·exp(−decline·f)

    Parameters
    ----------
    cpue_at_zero : float
        The catch per unit effort (CPUE) of the unfished stock, in units of catch per unit of
        effort. It must be above 0.
    decline : float
        The rate at which CPUE falls, per unit of effort. It must be above 0.

    Attributes
    ----------
    msy, effort_msy : float
        The maximum sustainable yield, and the effort that takes it.
    catch_01, effort_01 : float
        The catch and the effort at f_0.1, where the slope is a tenth of that at the origin.
    name, title : str
        The curve's key in `fit_curves`, and its name in a sentence.

    Raises
    ------
    EcoboxError
        If a parameter is not a number above 0.

    References
    ----------
    Fox, W.W. 1970. An exponential surplus-yield model for optimizing exploited fish populations.
    Transactions of the American Fisheries Society 99: 80–88.

    Examples
    --------
    >>> curve = ecobox.yields.Fox(cpue_at_zero=0.1, decline=0.001)
    >>> round(curve.msy, 1), round(curve.effort_msy)
    (36.8, 1000)
    """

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
    """Pauly's yield curve for a multispecies fishery, in which the catch levels off with effort.

    At effort f the equilibrium catch is::

        Y = Y∞·(1 − exp(−K·f)),   where K = decline and Y∞ = cpue_at_zero / K

    Parameters
    ----------
    cpue_at_zero : float
        The catch per unit effort (CPUE) of the unfished stock, in units of catch per unit of
        effort. It must be above 0.
    decline : float
        The rate K at which the catch approaches Y∞, per unit of effort. It must be above 0.

    Attributes
    ----------
    msy, effort_msy : float
        The curve has no maximum, so `msy` is Y∞ and `effort_msy` is infinite.
    catch_01, effort_01 : float
        The catch and the effort at f_0.1, where the slope is a tenth of that at the origin.
    name, title : str
        The curve's key in `fit_curves`, and its name in a sentence.

    Raises
    ------
    EcoboxError
        If a parameter is not a number above 0.

    References
    ----------
    Pauly, D. 1981. The nature, investigation and management of tropical multispecies fisheries.

    Examples
    --------
    >>> curve = ecobox.yields.Asymptotic(cpue_at_zero=0.1, decline=0.001)
    >>> round(curve.msy), round(curve.catch_01), round(curve.effort_01)
    (100, 90, 2303)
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
        if share > 0.9999:  # Lambert's W loses precision near its branch point
            return 2 * (1 - share) + 4 / 3 * (1 - share) ** 2
        return 1 / share + float(lambertw(-math.exp(-1 / share) / share).real)

    @property
    def msy(self) -> float:
        """The asymptotic yield Y∞, which only an infinite effort would take."""
        return self.cpue_at_zero / self.decline


CURVES: dict[str, type[YieldCurve]] = {curve.name: curve for curve in (Schaefer, Fox, Asymptotic)}
