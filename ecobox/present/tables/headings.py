"""The heading and unit that each column of a result is printed under."""

from collections.abc import Collection

from ecobox.model import Model
from ecobox.text import capitalise

_INFORMATION_INDICES = ("ascendency", "overhead", "capacity")
# Each key's heading, and the line under it. That line holds the unit, or the end of a heading that
# would make a table too wide for a terminal. A key that is not here is its own heading.
_HEADINGS = {
    # Mass balance
    "pb": ("P/B", "/year"),
    "qb": ("Q/B", "/year"),
    "ee": ("EE", ""),
    "pq": ("P/Q", ""),
    "cv": ("CV", ""),
    "f": ("F", "/year"),
    "omnivory": ("Omnivory", "index"),
    "other_deaths": ("Other mortality", ""),
    "unassimilated_food": ("Unassimilated", "consumption"),
    "accumulation": ("Biomass accumulation", ""),
    "from_pools": ("From other", "detritus"),
    "to_pools": ("To other", "detritus"),
    "trophic_level_of_catch": ("Mean trophic level", "of the catch"),
    "ration_percent_per_day": ("Ration", "%/day"),
    "conversion_percent": ("Conversion", "%"),
    # Network analysis
    "keystone_1": ("Keystoneness 1", "Libralato"),
    "keystone_2": ("Keystoneness 2", "Power"),
    "keystone_3": ("Keystoneness 3", "Valls"),
    "relative_impact": ("Relative total impact", ""),
    "level": ("Trophic", "level"),
    "transfer_efficiency": ("Transfer efficiency", "%"),
    "required": ("Primary production", "required (PPR)"),
    "percent": ("PPR", "% of total"),
    "share_estimated": ("Proportion", "approximated"),
    **{key: (key.title(), "flow × bits") for key in _INFORMATION_INDICES},
    **{f"{key}_percent": (key.title(), "% of capacity") for key in _INFORMATION_INDICES},
    # Scenarios, Monte Carlo samples and fits
    "collapses": ("Collapsed", "groups"),
    "change_low": ("Change", "5% quantile"),
    "change_median": ("Change", "median"),
    "change_high": ("Change", "95% quantile"),
    "ever_below_limit": ("Risk of low biomass", "in any year"),
    "ends_below_limit": ("Risk of low biomass", "at the end"),
    "wins": ("Winner", "probability"),
    "loses": ("Loser", "probability"),
    "effective_samples": ("Effective", "sample size"),
    "drift": ("Drift", "standard deviations"),
    "aicc": ("AICc", ""),
    "held_out": ("Held-out", "observations"),
    "held_out_rmse": ("RMSE", "held-out years"),
    "is_held_out": ("Held out", ""),
    "is_on_bound": ("At a bound", ""),
    # Reference points and yield models
    "point": ("Reference point", ""),
    "msy": ("MSY", ""),
    "msy_alone": ("Single-species MSY", ""),
    "f_msy": ("F_MSY", "/year"),
    "f_msy_alone": ("Single-species F_MSY", "/year"),
    "f_alone": ("Single-species F_MSY", ""),
    "biomass_msy": ("B_MSY", ""),
    "biomass_msy_alone": ("Single-species B_MSY", ""),
    "is_stable": ("Stable", ""),
    "depleted": ("Depleted", "groups"),
    "extinct": ("Extinct", "groups"),
    "min_biomass": ("Minimum biomass", "relative to unfished"),
    "own_landings": ("Landings", "of this fleet"),
    "web": ("Food web", ""),
    "pope_yield": ("Yield", "Pope's model"),
    "full_yield": ("Yield", "full model"),
    "first_drop_out": ("First species lost", "at effort t"),
    "best_yield": ("Maximum yield", ""),
    "shortfall": ("Shortfall", "from MSY"),
    "cpue_at_zero": ("CPUE", "at zero effort"),
    "effort_msy": ("Effort at MSY", ""),
    "effort_01": ("f₀.₁", ""),
    "catch_01": ("Y₀.₁", ""),
    "rmse": ("RMSE", ""),
    "r_squared": ("R²", ""),
    "present": ("Species present", ""),
}
# Some keys have a meaning of their own in one table. That table is known by a key that only it has.
_HEADINGS_IN_TABLE_WITH = {
    "fishing": {
        "fishing": ("Fishing (F)", "/year"),
        "predation": ("Predation (M2)", "/year"),
        "other": ("Other (M0)", "/year"),
        "accumulation": ("Biomass accumulation", "/year"),
        "net_emigration": ("Net emigration", "/year"),
    },
    "inflow": {"accumulation": ("Biomass", "accumulation")},
    "own_landings": {"effort": ("Relative effort", "")},
    "catch_change": {"effort": ("Relative effort", "")},
    "observations": {key: ("Sum of squares", f"{key} the fit") for key in ("before", "after")},
    "is_held_out": {key: ("Predicted", f"{key} the fit") for key in ("before", "after")},
    "state": {"f": ("F", "")},  # in Pope's model for fleets, F stands for effort
}


def find_heading(key: str, table_keys: Collection[str] = ()) -> tuple[str, str]:
    """Return a column's heading and the line under it, given all the keys of its table."""
    for marker, headings in _HEADINGS_IN_TABLE_WITH.items():
        if marker in table_keys and key in headings:
            return headings[key]
    return _HEADINGS.get(key) or (capitalise(key.replace("_", " ")), "")


def find_fishery_units(model: Model) -> dict[str, str]:
    """Return the units of biomass, catches and money by column key, since the model sets these."""
    catches = ("catch", "landings", "discards", "msy", "msy_alone")
    money = dict.fromkeys(("value", "cost", "profit"), f"{model.money}/year" if model.money else "")
    return {"biomass": model.unit} | dict.fromkeys(catches, f"{model.unit}/year") | money
