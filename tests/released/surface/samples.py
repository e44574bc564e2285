"""A result of each kind, reached only through public calls."""

from functools import cache

import pandas as pd

import ecobox
from ecobox import estimators, yields

FEEDING = {"weight": [216, 319, 424, 649], "k1": [0.247, 0.2, 0.179, 0.15]}
RATIONS = {"weight": [100, 300, 600, 900], "daily_ration": [2, 4, 6, 7.5]}
GROWTH = {"w_inf": 1880, "k": 0.24}
FISH = {"w_inf": 1000, "temperature": 20, "aspect_ratio": 1.5}


@cache
def build_web_results():
    """Return each result by the call that gives it."""
    pond, reef, boxes = (ecobox.load(f"{name}.toml") for name in ("pond", "reef", "boxes"))
    pond_web, web = ecobox.balance(pond), ecobox.balance(reef)
    scenario = ecobox.Scenario(name="More", years=3, changes=[{"effort": 2}])
    run, points = ecobox.simulate(web, scenario), ecobox.msy(pond_web)
    comparison = ecobox.compare(web, scenario)
    tables = ("biomass", "relative_biomass", "totals", "catch", "spawning_biomass")
    tables += ("fleet_catch", "fleet_value")
    ensemble = ecobox.sample(web, scenario, samples=20, tables=tables, workers=1)
    history = ecobox.load_series("pond_history.csv", pond)
    return {
        "balance()": web,
        "balance(boxes)": ecobox.balance(boxes),
        "check()": ecobox.check(web),
        "repair()": ecobox.repair(pond, max_ee=0.5),
        "network()": ecobox.network(web),
        "simulate()": run,
        "simulate().resume()": run.resume(1),
        "compare()": comparison,
        "compare().stacked()": comparison.stacked(lambda one: one.totals),
        "sample()": ensemble,
        "sample().bands()": ensemble.bands("totals"),
        "msy()": points,
        "msy().equilibrium()": points.equilibrium(effort={"Nets": 0.5}),
        "msy().pope()": points.pope(groups=["Pike", "Roach"]),
        "load_series()": history,
        "fit()": ecobox.fit(pond_web, history, count=1),
        "diagram()": ecobox.diagram(pond_web),
        "plot()": ecobox.plot(pond_web, kind="spine"),
        "EcoboxError()": ecobox.EcoboxError("A problem."),
    }


@cache
def build_yield_results():
    system = yields.pope(100, 50, 50, 25, 10, 25, names=["Cod", "Hake"])
    fits = yields.fit_curves([45, 51, 56, 66, 58], [513, 661, 919, 1158, 1970], samples=100)
    larkin = yields.larkin(r1=1.2, r2=0.1, a1=0.005, a2=0.01, c1=0.03, c2=0.006)
    return {
        "yields.pope()": system,
        "yields.pope().along()": system.along([1, 3]),
        "yields.pope().with_fleets()": system.with_fleets({"Trawl": [2, 1]}),
        "yields.pope().derivation()": system.derivation(),
        "yields.fit_curves()": fits,
        "yields.economics()": yields.economics(fits.curves["fox"], price=1, cost=0.04, subsidy=0.3),
        "yields.larkin()": larkin,
        "yields.larkin().trajectory()": larkin.trajectory([150, 5], years=5),
        "yields.competition()": yields.competition(1, 0.8, 1, 1, 0.01, 0.02),
        "yields.logistic_competition()": yields.logistic_competition(1, 0.8, 100, 80, 0.5, 0.4),
        "yields.predator_prey()": yields.predator_prey(1, 0.5, 0.02, 0.01),
    }


@cache
def build_estimator_inputs():
    """Return inputs for each method that gives more than one number."""
    stomachs = ecobox.load_data("ponyfish_stomachs.csv", "fit_stomach_cycle")
    diets = {"data": ecobox.load_data("diets.csv", "diet_overlap")}
    hauls = ecobox.load_data("ponyfish_hauls.csv", "swept_area_biomass")
    warmth = {"weight": [100, 200, 400, 150, 300, 600], "k1": [0.3, 0.25, 0.2, 0.25, 0.2, 0.12]}
    warmth["temperature"] = [20, 20, 20, 28, 28, 28]
    return {
        "catch_curve": ecobox.load_data("bream_lengths.csv", "catch_curve")
        | {"l_inf": 28, "k": 0.7},
        "diet_boxes": diets,
        "diet_overlap": diets,
        "fit_conversion": FEEDING | {"w_inf": 1880},
        "fit_conversion_factors": {"data": pd.DataFrame(warmth)},
        "fit_conversion_power_law": FEEDING,
        "fit_gill_area": {},
        "fit_mortality_curve": {"weight": [1, 5, 20, 90, 400], "m": [3, 2, 1.2, 0.9, 0.5]},
        "fit_qb_regression": {},
        "fit_rations": RATIONS | GROWTH,
        "fit_stomach_cycle": stomachs,
        "lorenzen1996_curve": {},
        "lorenzen1996_predation": {"weight": 10, "non_predation_unit": 1},
        "palomares1989": FISH,
        "pauly1986_sensitivity": {"k": 0.24, "z": 0.64, "beta": 0.1},
        "qb_from_conversion": FEEDING | GROWTH | {"z": 0.64},
        "qb_from_rations": RATIONS | GROWTH | {"z": 0.64},
        "qb_from_stocks": {"data": estimators.palomares1989_stocks()} | FISH,
        "qb_from_stomachs": stomachs | {"weight": 10, "w_inf": 60, "k": 1, "z": 2.5},
        "stomach_cycle": {
            "start": 6,
            "end": 14,
            "evacuation_per_hour": 0.2,
            "ingestion_per_hour": 0.05,
        },
        "swept_area_biomass": hauls | {"width_m": 10, "retained": 0.5},
    }


@cache
def build_estimator_results():
    species = ecobox.load_data("species.csv", "qb")
    found = {
        "estimators.compare()": estimators.compare("qb", **FISH),
        "estimators.estimate_table()": estimators.estimate_table("qb", species, temperature=27),
        "estimators.gill_areas()": estimators.gill_areas(),
        "estimators.palomares1989_stocks()": estimators.palomares1989_stocks(),
    }
    for method, inputs in build_estimator_inputs().items():
        found[f"estimators.{method}()"] = getattr(estimators, method)(**inputs)
        found[f"estimators.estimate({method})"] = estimators.estimate(method, **inputs)
    return found
