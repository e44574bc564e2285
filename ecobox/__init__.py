"""Build, balance and draw Ecopath-style food-web models, and run fishing scenarios on them.

The work has three steps:

1. A `Model` holds what you know: groups, diets and catches. `load` reads one from an ecobox, EwE
   or Rpath file, and `save` writes one. `estimators` has published equations for P/B and Q/B.
2. `balance` solves the unknowns and returns a `FoodWeb`. If an EE is above 1, `check` explains
   why, and `repair` finds the smallest changes that balance the model.
3. The `FoodWeb` answers questions. Use `network` for network analysis, `simulate` and `compare`
   to run a `Scenario`, `msy` for reference points, `fit` to fit time series, and `sample` for
   uncertainty. `diagram`, `plot` and `write_report` show the results.

`yields` has yield theory that needs no food web, such as Pope's model.

Tables are pandas DataFrames, and a group is always known by its name. Rates are per year. A mistake
in the input raises `EcoboxError`, and a doubtful input gives an `EcoboxWarning`.

Examples
--------
>>> import ecobox
>>> model = ecobox.load(ecobox.example_path("bay"))
>>> web = ecobox.balance(model)
>>> web.is_balanced
True
>>> web.groups.loc[["Grouper", "Sardine"], ["trophic_level", "biomass", "ee"]].round(2)
         trophic_level  biomass    ee
group
Grouper           3.84      0.8  0.39
Sardine           2.80      3.5  0.54

Draw the food web, and then double the fishing effort from year 6:

>>> ecobox.diagram(web).save("bay.svg")  # doctest: +SKIP
>>> scenario = ecobox.Scenario(years=50, changes=[{"effort": 2, "from_year": 6}])
>>> ecobox.simulate(web, scenario).biomass  # doctest: +SKIP
"""

import lazy_loader

__version__ = "0.1.0"
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
