"""Published equations for growth, Q/B, mortality and biomass, as plain functions.

A closed-form equation takes numbers, arrays or pandas Series, and returns the same kind. A fit
returns an object that holds its parameters. Rates are per year and weights are in grams, unless a
name says otherwise. An input outside the range of a paper's data gives a `RangeWarning`, and an
impossible input raises an `EcoboxError`.

Each docstring shows its equation in the names of the function's parameters. There, ``log10`` is the
logarithm to base 10, ``ln`` is the natural logarithm, and ``^`` raises to a power.

Examples
--------
>>> from ecobox import estimators
>>> round(estimators.palomares1989(w_inf=1000, temperature=20, aspect_ratio=1.5), 2)
5.85
"""

# Unlike the other packages, this one is not lazy: importing a module registers its methods.
from .biomass import (
    biomass_from_catch as biomass_from_catch,
    swept_area_biomass as swept_area_biomass,
    swept_area_f as swept_area_f,
)
from .comparison import compare as compare, estimate_table as estimate_table
from .consumption import (
    fit_rations as fit_rations,
    maintenance_ration as maintenance_ration,
    pauly1986 as pauly1986,
    pauly1986_sensitivity as pauly1986_sensitivity,
    qb_at_weight as qb_at_weight,
    qb_from_conversion as qb_from_conversion,
    qb_from_rations as qb_from_rations,
    trophic_efficiency as trophic_efficiency,
)
from .conversion import (
    ConversionFactors as ConversionFactors,
    conversion_efficiency as conversion_efficiency,
    fit_conversion as fit_conversion,
    fit_conversion_factors as fit_conversion_factors,
    fit_conversion_power_law as fit_conversion_power_law,
)
from .diets import diet_boxes as diet_boxes, diet_overlap as diet_overlap
from .empirical_qb import (
    aspect_ratio as aspect_ratio,
    caddy1986 as caddy1986,
    jarre1991 as jarre1991,
    palomares1989 as palomares1989,
    palomares1989_interval as palomares1989_interval,
    palomares1989_q10 as palomares1989_q10,
    palomares1998 as palomares1998,
    palomares1998_z as palomares1998_z,
    pauly1990 as pauly1990,
)
from .gills import fit_gill_area as fit_gill_area, gill_area as gill_area
from .growth import (
    age_at_weight as age_at_weight,
    growth_rate as growth_rate,
    length_at_weight as length_at_weight,
    weight_at_age as weight_at_age,
    weight_at_length as weight_at_length,
    weight_at_mean_length as weight_at_mean_length,
)
from .mortality_at_weight import (
    MortalityCurve as MortalityCurve,
    lorenzen1996 as lorenzen1996,
    lorenzen1996_curve as lorenzen1996_curve,
    lorenzen1996_population as lorenzen1996_population,
    lorenzen1996_predation as lorenzen1996_predation,
    lorenzen1996_sample as lorenzen1996_sample,
    lorenzen1996_survival as lorenzen1996_survival,
    stocking_survival as stocking_survival,
)
from .natural_mortality import (
    hamel2022 as hamel2022,
    hoenig1983 as hoenig1983,
    pauly1980 as pauly1980,
    pauly1980_weight as pauly1980_weight,
    then2015 as then2015,
    then2015_growth as then2015_growth,
)
from .qb_regression import fit_qb_regression as fit_qb_regression, qb_from_stocks as qb_from_stocks
from .registry import estimate as estimate
from .result import Estimate as Estimate
from .stomach import stomach_cycle as stomach_cycle
from .stomach_fit import (
    fit_stomach_cycle as fit_stomach_cycle,
    qb_from_stomachs as qb_from_stomachs,
)
from .tables import gill_areas as gill_areas, palomares1989_stocks as palomares1989_stocks
from .theil import fit_mortality_curve as fit_mortality_curve
from .total_mortality import (
    beverton_holt as beverton_holt,
    beverton_holt_age as beverton_holt_age,
    catch_curve as catch_curve,
)

__all__ = sorted(name for name, item in globals().items() if callable(item))
