"""The results that `plot` draws, and the kinds and options that it takes for each."""

import ecobox
from tests.released.surface import samples

YEARLY_KINDS = ("biomass", "totals", "catch", "fleet_catch", "fleet_value", "spawning_biomass")
# `plot` takes its options as **kwargs, so they can be known only by trying them.
KINDS = {
    "balance()": ("impacts", "keystoneness", "spine", "mortality", "prebal"),
    "network()": ("spine",),
    "simulate()": (*YEARLY_KINDS, "changes"),
    "compare()": (*YEARLY_KINDS, "changes"),
    "sample()": (*YEARLY_KINDS, "balance"),
    "msy()": ("fleets", "groups", "trade_off"),
}
OTHER_CALLS = [
    ("balance()", {"kind": "impacts", "groups": ["Sharks", "Bream"]}),
    ("simulate()", {"groups": ["Sharks"]}),
    ("fit()", {}),
    ("msy().pope()", {}),
    ("yields.pope()", {"ratios": [[1, 3]], "pair": ["Cod", "Hake"]}),
    ("yields.fit_curves()", {}),
    ("yields.economics()", {}),
    ("yields.larkin().trajectory()", {}),
    ("estimators.catch_curve()", {}),
    ("estimators.fit_conversion()", {}),
    ("estimators.fit_conversion_power_law()", {}),
    ("estimators.fit_mortality_curve()", {}),
    ("estimators.fit_rations()", {}),
    ("estimators.fit_stomach_cycle()", {}),
    ("estimators.pauly1986_sensitivity()", {}),
    ("estimators.estimate(fit_conversion)", {}),
]


def describe_plots():
    found = samples.build_web_results() | samples.build_yield_results()
    found |= samples.build_estimator_results()
    calls = [(subject, {"kind": kind}) for subject in KINDS for kind in KINDS[subject]]
    for subject, options in calls + OTHER_CALLS:
        # One group is enough, and a panel for each takes seconds.
        if options.get("kind") in ("biomass", "catch"):
            options = options | {"groups": ["Sharks"]}
        try:
            ecobox.plot(found[subject], **options)
        except (ecobox.EcoboxError, TypeError) as error:
            print(f"{subject} was not plotted with {options}: {error}")
        else:
            yield f"{subject}: is plotted with {options}"
