"""What the user states: a model and its scenarios. Both are validated and immutable.

A model
    `model` has `Model`, and `parts` has `Group`, `Fleet` and `Stanzas`. `consistency` checks the
    parts against each other, and `missing_inputs` finds what balancing would still need. `diets`
    reads diet sums, and `rates` relates catch, biomass, Z, M and F.
A scenario
    `scenario` has `Scenario`. `changes` declares every kind of change, `series` the values that a
    change can take, and `behaviour` the `[dynamics]` settings. `observations` has the table of time
    series that a model is fitted to.
Shared by both
    `record` is the base class, and `fields` has the types of its fields. `value` and `estimated`
    have numbers that carry an uncertainty or come from an estimator.

Pickles name the classes in this package, so a class that a model or a scenario can hold must keep
its name and its module.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
