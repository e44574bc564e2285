"""`simulate`: run one scenario through time, in the four steps of `run_scenario`."""

from ecobox.dynamics.run.arrays import build_arrays
from ecobox.dynamics.run.changes import resolve_scenario
from ecobox.dynamics.run.initial_state import prepare_baseline
from ecobox.dynamics.run.integration import integrate
from ecobox.dynamics.run.results import Run, wrap_results
from ecobox.dynamics.run.run_state import naming_scenario_file
from ecobox.errors import EcoboxError
from ecobox.massbalance import FoodWeb, SolvedWeb, require_web
from ecobox.model import Scenario


def simulate(web: FoodWeb, scenario: Scenario | None = None) -> Run:
    """Run a scenario through time, starting from the balanced food web.

    Parameters
    ----------
    web : FoodWeb
        The Ecopath baseline, from `balance`.
    scenario : Scenario, optional
        The years, the changes and the Ecosim settings. It can have one alternative at most; use
        `compare` for more. By default, nothing is changed for 50 years.

    Returns
    -------
    Run
        Biomass, catch and other tables, by year and by month.

    Raises
    ------
    EcoboxError
        If a change does not suit the food web, if a consumer's biomass is unknown, if a group with
        a biomass of 0 is eaten or caught, if years times groups is above 500,000, or if a biomass
        changes too fast for the solver.

    Warns
    -----
    SimulationWarning
        For each group that collapses, grows without limit or cannot supply its catch. After the
        first few, one warning counts the rest.
    InputWarning
        If an input had to be assumed, if the food web is out of balance, or if a change has no
        effect.

    Notes
    -----
    The dynamics are Ecosim's foraging-arena equations [1]_. By default they have the form and the
    settings of Rpath [2]_; ``dynamics={"preset": "ewe"}`` in the scenario selects those of EwE. The
    results depend strongly on the vulnerabilities, which are 2 by default. A group with biomass
    accumulation starts to change at that rate, even in the baseline scenario.

    The first run on a computer compiles the engine, which takes about 15 seconds.

    References
    ----------
    .. [1] Walters, C., Christensen, V. and Pauly, D. 1997. Structuring dynamic models of exploited
       ecosystems from trophic mass-balance assessments. Reviews in Fish Biology and Fisheries 7:
       139–172.
    .. [2] Lucey, S.M., Gaichas, S.K. and Aydin, K.Y. 2020. Conducting reproducible ecosystem
       modeling using the open source mass balance model Rpath. Ecological Modelling 427: 109057.

    Examples
    --------
    Halve the trawl effort from year 6:

    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> change = {"fleet": "Trawl", "effort": 0.5, "from_year": 6}
    >>> run = ecobox.simulate(web, ecobox.Scenario(years=20, changes=[change]))
    >>> run.relative_biomass.loc[[5, 20], "Grouper"].round(2).tolist()
    [1.0, 1.62]
    """
    require_web(web, "simulate")
    scenario = Scenario() if scenario is None else scenario
    require_scenario(scenario, "simulate")
    if len(scenario.alternatives) > 1:
        text = "this scenario has several alternatives; run it with ecobox.compare(web, scenario)."
        raise EcoboxError(text)
    return run_scenario(web, prepare_baseline(web), scenario)


def run_scenario(web: FoodWeb, baseline: SolvedWeb, scenario: Scenario, name: str = "") -> Run:
    """Resolve the scenario, build the arrays, run the engine, and wrap the results.

    `baseline` comes from `prepare_baseline(web)`, and several runs can share it. `name` tells the
    warnings of this run from those of other runs.
    """
    with naming_scenario_file(scenario):
        timeline = resolve_scenario(baseline, scenario)
        state = build_arrays(baseline, timeline)
        integrate(state)
    return wrap_results(web, state, name)


def require_scenario(scenario: object, function: str) -> None:
    """Raise an error unless the argument that was given to `function` is a Scenario."""
    if not isinstance(scenario, Scenario):
        raise EcoboxError(
            f"{function}() needs a Scenario; ecobox.load_scenario(path) reads one from a file."
        )
