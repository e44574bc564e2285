"""Published equations for growth, Q/B, mortality and biomass, as plain functions.

They take numbers, arrays or pandas Series. Rates are per year and weights in grams unless a name
says otherwise. Input outside a paper's data gives a `RangeWarning`, and impossible input an
`EcoboxError`.
"""

from ecobox.estimators.biomass import biomass_from_catch, swept_area_biomass, swept_area_f
from ecobox.estimators.comparison import compare, estimate_table
from ecobox.estimators.consumption import (
    fit_rations,
    maintenance_ration,
    pauly1986,
    pauly1986_sensitivity,
    qb_at_weight,
    qb_from_conversion,
    qb_from_rations,
    trophic_efficiency,
)
from ecobox.estimators.conversion import (
    ConversionFactors,
    conversion_efficiency,
    fit_conversion,
    fit_conversion_factors,
    fit_conversion_power_law,
)
from ecobox.estimators.diets import diet_boxes, diet_overlap
from ecobox.estimators.empirical_qb import (
    aspect_ratio,
    caddy1986,
    jarre1991,
    palomares1989,
    palomares1989_interval,
    palomares1989_q10,
    palomares1998,
    palomares1998_z,
    pauly1990,
)
from ecobox.estimators.gills import fit_gill_area, gill_area
from ecobox.estimators.growth import (
    age_at_weight,
    growth_rate,
    length_at_weight,
    weight_at_age,
    weight_at_length,
    weight_at_mean_length,
)
from ecobox.estimators.mortality_at_weight import (
    MortalityCurve,
    lorenzen1996,
    lorenzen1996_curve,
    lorenzen1996_population,
    lorenzen1996_predation,
    lorenzen1996_sample,
    lorenzen1996_survival,
    stocking_survival,
)
from ecobox.estimators.natural_mortality import (
    hamel2022,
    hoenig1983,
    pauly1980,
    pauly1980_weight,
    then2015,
    then2015_growth,
)
from ecobox.estimators.qb_regression import fit_qb_regression, qb_from_stocks
from ecobox.estimators.registry import estimate
from ecobox.estimators.result import Estimate
from ecobox.estimators.stomach import stomach_cycle
from ecobox.estimators.stomach_fit import fit_stomach_cycle, qb_from_stomachs
from ecobox.estimators.tables import gill_areas, palomares1989_stocks
from ecobox.estimators.theil import fit_mortality_curve
from ecobox.estimators.total_mortality import beverton_holt, beverton_holt_age, catch_curve

__all__ = [
    "ConversionFactors",
    "Estimate",
    "MortalityCurve",
    "age_at_weight",
    "aspect_ratio",
    "beverton_holt",
    "beverton_holt_age",
    "biomass_from_catch",
    "caddy1986",
    "catch_curve",
    "compare",
    "conversion_efficiency",
    "diet_boxes",
    "diet_overlap",
    "estimate",
    "estimate_table",
    "fit_conversion",
    "fit_conversion_factors",
    "fit_conversion_power_law",
    "fit_gill_area",
    "fit_mortality_curve",
    "fit_qb_regression",
    "fit_rations",
    "fit_stomach_cycle",
    "gill_area",
    "gill_areas",
    "growth_rate",
    "hamel2022",
    "hoenig1983",
    "jarre1991",
    "length_at_weight",
    "lorenzen1996",
    "lorenzen1996_curve",
    "lorenzen1996_population",
    "lorenzen1996_predation",
    "lorenzen1996_sample",
    "lorenzen1996_survival",
    "maintenance_ration",
    "palomares1989",
    "palomares1989_interval",
    "palomares1989_q10",
    "palomares1989_stocks",
    "palomares1998",
    "palomares1998_z",
    "pauly1980",
    "pauly1980_weight",
    "pauly1986",
    "pauly1986_sensitivity",
    "pauly1990",
    "qb_at_weight",
    "qb_from_conversion",
    "qb_from_rations",
    "qb_from_stocks",
    "qb_from_stomachs",
    "stocking_survival",
    "stomach_cycle",
    "swept_area_biomass",
    "swept_area_f",
    "then2015",
    "then2015_growth",
    "trophic_efficiency",
    "weight_at_age",
    "weight_at_length",
    "weight_at_mean_length",
]
