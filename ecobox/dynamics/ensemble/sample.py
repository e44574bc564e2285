"""`sample`: Monte Carlo uncertainty of the mass balance and of scenarios."""

from collections.abc import Sequence
from typing import Any

from ecobox.dynamics.comparison import compare, plan_runs, unpack_scenarios
from ecobox.dynamics.ensemble.monte_carlo import MARKOV_CHAIN, REJECTION, MonteCarlo, Progress
from ecobox.dynamics.ensemble.results import Ensemble
from ecobox.dynamics.ensemble.uncertain_inputs import UncertainInputs
from ecobox.dynamics.ensemble.workers import open_workers
from ecobox.dynamics.run import YEARLY_TABLES, prepare_baseline
from ecobox.errors import EcoboxError, SimulationWarning, collect_warnings, warn
from ecobox.limits import (
    MAX_GROUPS_SAMPLED,
    MAX_SAMPLED_GROUP_YEARS,
    MAX_SAMPLES,
    MAX_SAMPLES_IN_MEMORY,
)
from ecobox.massbalance import FoodWeb, get_solved, require_web
from ecobox.model import Scenario, get_origin, get_scenario_origin, is_number
from ecobox.text import list_names, pluralise


def sample(
    web: FoodWeb,
    *scenarios: Scenario,
    samples: int = 1000,
    seed: int = 0,
    limit: float = 0.5,
    tables: Sequence[str] = ("biomass", "relative_biomass", "totals"),
    method: str | None = None,
    workers: int | None = None,
    scheduler: Any = None,
    progress: Progress | None = None,
) -> Ensemble:
    """Draw Monte Carlo samples of a food web that balance, and run scenarios on each sample.

    Parameters
    ----------
    web : FoodWeb
        The Ecopath baseline, from `balance`. It can have up to 300 groups, and cannot be a box
        model.
    *scenarios : Scenario
        The scenarios to run on every sample, as for `compare`. With none, only the mass balance
        is sampled.
    samples : int, default 1000
        The number of balanced samples, from 2 to 1,000,000.
    seed : int, default 0
        The random seed. The same seed gives the same result.
    limit : float, default 0.5
        The limit for `Ensemble.risks`, as a proportion of each group's starting biomass.
    tables : str or list of str, default ("biomass", "relative_biomass", "totals")
        The yearly tables of a `Run` to keep quantiles of, for `Ensemble.bands`.
    method : {"rejection", "markov_chain"}, optional
        How to find samples that balance. By default, rejection sampling is used if at least 1% of
        random samples balance, and Markov chains otherwise.
    workers : int, optional
        The number of processor cores to use, up to 1,024. By default all are used, if the work is
        long enough. It does not affect the result.
    scheduler : str or distributed.Client, optional
        A Dask client, or the address of a Dask scheduler, to do the work on a cluster. It needs
        the "cluster" extra.
    progress : callable, optional
        Called as ``progress(task, done, total)``, where `task` is "Drawing" or "Running".

    Returns
    -------
    Ensemble
        The ranges of the mass balance and of the runs, and the risks in each scenario.

    Raises
    ------
    EcoboxError
        If an argument is out of range, if almost no sample balances, or if no sample can be run.
        Also if the scenarios are too large for `compare`, or if samples × runs × years × groups is
        above 500,000,000. Samples after the first 1,000 do not count towards that limit.

    Warns
    -----
    SimulationWarning
        If some samples could not be run, or if the Markov chains did not converge.

    Notes
    -----
    Each B, P/B, Q/B, catch and diet proportion is lognormal, with the model's value as its median.
    Its spread comes from its own ``cv``, its estimator, the group's pedigree or a default, in that
    order. Inputs are sampled independently, and each diet is rescaled to its original sum. The
    unknowns are solved again in each sample. Vulnerabilities are not sampled, so the ranges leave
    out their uncertainty.

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> more = ecobox.Scenario(name="More", years=5, changes=[{"effort": 2}])
    >>> ensemble = ecobox.sample(web, more, samples=20, workers=1)
    >>> risks = ensemble.risks.set_index(["scenario", "group"])
    >>> bool(risks.loc[("More", "Grouper"), "loses"] > 0.8)
    True
    """
    require_web(web, "sample")
    tables = [tables] if isinstance(tables, str) else list(dict.fromkeys(tables))
    _check_arguments(web, samples, seed, limit, tables, method, workers)
    if scenarios:
        _refuse_too_large(web, unpack_scenarios(scenarios), int(samples))
    comparison = compare(web, *scenarios) if scenarios else None
    with collect_warnings():  # `compare` has already given these warnings
        solved = prepare_baseline(web) if comparison else get_solved(web)
    runs = {name: run.scenario for name, run in comparison.runs.items()} if comparison else {}
    sampling = MonteCarlo(UncertainInputs(solved), runs, tables, int(samples), float(limit))
    try:
        with open_workers(scheduler, workers) as pool:
            sampling.run(int(seed), method, pool, progress or (lambda *_: None))
        if sampling.failures == samples:
            raise EcoboxError("no sample could be run to the end; reduce the forcing.")
    except EcoboxError as error:
        raise error.in_file(get_origin(web.model).label) from None
    ensemble = Ensemble(web, comparison, sampling, int(seed))
    _warn_of_problems(ensemble, sampling.failures)
    return ensemble


def _check_arguments(
    web: FoodWeb, samples: Any, seed: Any, limit: Any, tables: list[str], method: Any, workers: Any
) -> None:
    def is_whole(number: Any, low: int, high: float) -> bool:
        return is_number(number) and low <= number <= high and number == int(number)

    for is_valid, text in (
        (is_whole(samples, 2, MAX_SAMPLES), f"samples is {samples!r}; give 2 to {MAX_SAMPLES:,}."),
        (is_whole(seed, 0, 1e300), f"seed is {seed!r}; give a whole number, 0 or more."),
        (
            is_number(limit) and 0 < limit <= 1,
            f"limit is {limit!r}; give a proportion above 0 and up to 1 (0.5 for 50%).",
        ),
        (
            workers is None or is_whole(workers, 1, 1024),
            f"workers is {workers!r}; give 1 to 1,024.",
        ),
        (set(tables) <= set(YEARLY_TABLES), f"tables can be {list_names(YEARLY_TABLES, 'or')}."),
        (
            method in (None, REJECTION, MARKOV_CHAIN),
            f"method can be {list_names((REJECTION, MARKOV_CHAIN), 'or')}.",
        ),
        (
            len(web.model.groups) <= MAX_GROUPS_SAMPLED,
            f"at most {MAX_GROUPS_SAMPLED} groups can be sampled; merge similar groups.",
        ),
        (
            web.model.method == "ecopath",
            "a box model has its own ranges. To sample it, first convert it with "
            "`ecobox convert --to-ecopath`, or in Python with ecobox.to_ecopath().",
        ),
    ):
        if not is_valid:
            raise EcoboxError(text)


def _refuse_too_large(web: FoodWeb, scenarios: Sequence[Scenario], samples: int) -> None:
    """Refuse samples whose yearly tables would not fit in memory together."""
    runs, years, groups = len(plan_runs(web, scenarios)), scenarios[0].years, len(web.model.groups)
    most = MAX_SAMPLED_GROUP_YEARS // (runs * years * groups)
    if min(samples, MAX_SAMPLES_IN_MEMORY) > most:
        error = EcoboxError(
            f"{samples:,} samples of {pluralise(runs, 'run')} of {years:,} years with {groups:,} "
            "groups are too large. The number of samples × runs × years × groups is limited to "
            f"{MAX_SAMPLED_GROUP_YEARS:,}. Draw at most {most:,} samples, or run fewer years or "
            "scenarios."
        )
        raise error.in_file(get_scenario_origin(scenarios[0]).label)


def _warn_of_problems(ensemble: Ensemble, failures: int) -> None:
    if failures:
        lost = pluralise(failures, "sample")
        warn(f"the results leave out {lost} that the solver could not run.", SimulationWarning)
    table = ensemble.diagnostics
    # A drift as large as this is not due to chance, even with only one chunk of chains.
    if len(drifting := table.loc[table["drift"].abs() > 0.6, "group"].unique()):
        warn(
            f"the Markov chains did not converge for {list_names(drifting, most=5)}, so the ranges "
            "are too narrow. Lower the highest EEs, for example by `ecobox repair --max-ee 0.95`.",
            SimulationWarning,
        )
