"""`msy`: the yields of a whole food web at equilibrium, and the fishing that maximises them."""

from typing import Any

from ecobox.dynamics.reference_points.results import ReferencePoints
from ecobox.errors import EcoboxError
from ecobox.limits import MAX_GROUPS_AT_EQUILIBRIUM
from ecobox.massbalance import FoodWeb, get_solved, require_web
from ecobox.model import Scenario, get_origin, is_number


def msy(
    web: FoodWeb, dynamics: Any = None, *, min_biomass: float = 0.0, max_effort: float = 10.0
) -> ReferencePoints:
    """Find MSY, MEY and yield curves at equilibrium, with the whole food web responding.

    Parameters
    ----------
    web : FoodWeb
        The Ecopath baseline, from `balance`. It needs a fleet with a catch, and can have up to 300
        groups.
    dynamics : dict or Scenario, optional
        The Ecosim settings, written as the ``dynamics`` of a `Scenario`, such as
        ``{"vulnerability": 3}``. From a Scenario, only the dynamics are used. By default, the
        settings are those of Rpath.
    min_biomass : float, default 0.0
        At MSY and MEY, every living group must keep this proportion of its unfished biomass. It
        must be below 1.
    max_effort : float, default 10.0
        The upper bound on each fleet's effort, relative to the Ecopath baseline, from 1 to 1,000.

    Returns
    -------
    ReferencePoints
        The reference points and the yield curves. Each table is computed when it is first used.

    Raises
    ------
    EcoboxError
        If nothing is caught, if an argument is out of range, or if the food web cannot be run.

    Warns
    -----
    InputWarning
        If an input had to be assumed, or if an EE is above 1.

    Notes
    -----
    The equilibria are those of the Ecosim equations [1]_ that `simulate` runs. They are solved
    directly, by following one branch from the Ecopath baseline. If a food web has several
    equilibria, a run could end at another one. An optimum is the best that a search found, and is
    not proven. The search handles up to 50 fleets.

    The results depend strongly on the vulnerabilities, so `fit` those first if there are data.
    Without `min_biomass`, the greatest yield often comes from fishing the predators to extinction.

    References
    ----------
    .. [1] Walters, C., Christensen, V. and Pauly, D. 1997. Structuring dynamic models of exploited
       ecosystems from trophic mass-balance assessments. Reviews in Fish Biology and Fisheries 7:
       139–172.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> points = ecobox.msy(web, min_biomass=0.3)
    >>> points.system.loc[["MSY", "MEY"], "landings"].round(1).to_dict()
    {'MSY': 4.1, 'MEY': 2.3}
    """
    require_web(web, "msy")
    if not (is_number(min_biomass) and 0 <= min_biomass < 1):
        text = f"min_biomass is {min_biomass!r}; give a proportion below 1 (0.3 for 30%)."
        raise EcoboxError(text)
    if not (is_number(max_effort) and 1 <= max_effort <= 1000):
        raise EcoboxError(f"max_effort is {max_effort!r}; give a relative effort from 1 to 1,000.")
    if len(web.model.groups) > MAX_GROUPS_AT_EQUILIBRIUM:
        text = f"equilibria can be solved for at most {MAX_GROUPS_AT_EQUILIBRIUM} groups."
        raise EcoboxError(f"{text} Merge similar groups.")
    if not get_solved(web).state.catch.any() and not get_solved(web).is_qualitative:
        text = "the model has no fleet that catches anything, so it has no MSY; add the catches."
        raise EcoboxError(text).in_file(get_origin(web.model).label)
    given = dynamics.dynamics if isinstance(dynamics, Scenario) else dynamics or {}
    return ReferencePoints(web, Scenario(dynamics=given), float(min_biomass), float(max_effort))
