"""`sample`: how sure a web's numbers and its scenarios are, given how sure its inputs are."""

import html
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from ecobox.arrays import Floats
from ecobox.dynamics.comparison import Comparison, compare
from ecobox.dynamics.ensemble.inputs import QUANTITIES, UncertainInputs
from ecobox.dynamics.ensemble.samplers import DRAWS_A_CHAIN
from ecobox.dynamics.ensemble.statistics import MARKOV_CHAIN, REJECTION, Progress, Tally
from ecobox.dynamics.ensemble.summaries import QUANTILES
from ecobox.dynamics.ensemble.workers import workers_for
from ecobox.dynamics.run import start_of
from ecobox.errors import EcoboxError, SimulationWarning, collect_warnings, warn
from ecobox.limits import MAX_GROUPS_SAMPLED, MAX_SAMPLES
from ecobox.massbalance import FoodWeb, get_solved, require_web
from ecobox.model import Scenario, get_origin, is_number
from ecobox.text import did_you_mean, list_names, pluralise, quote, rounded

YEARLY_TABLES = (
    "biomass",
    "relative_biomass",
    "mean_biomass",
    "catch",
    "fishing_mortality",
    "spawning_biomass",
    "recruitment",
    "effort",
    "fleet_catch",
    "fleet_value",
    "fleet_profit",
    "totals",
)
TOTAL_CATCH = "Total catch"
_DRIVERS_NAMED = 5
_ENDS = {"low": 0, "median": 2, "high": 4}


class Ensemble:
    """What `sample` gives. `low` and `high` are the 5% and 95% quantiles.

    `comparison` has the scenarios as run on the model itself, or is None.
    """

    def __init__(
        self, web: FoodWeb, comparison: Comparison | None, tally: Tally, seed: int
    ) -> None:
        self.web, self.comparison, self.seed = web, comparison, seed
        self.samples, self.method, self.limit = tally.samples, tally.method, tally.limit
        self._tally, self._names = tally, get_solved(web).state.inputs.names
        self._bands = {key: quantiles.result() for key, quantiles in tally.bands.items()}

    @property
    def acceptance_rate(self) -> float:
        """The share of plain draws from the inputs that balance."""
        tried, accepted = self._tally.trials[REJECTION]
        return float(accepted / tried)

    @property
    def effective_samples(self) -> float:
        """How many independent draws the samples are worth, for the number that mixes worst."""
        return float(self.diagnostics["effective_samples"].to_numpy().min(initial=self.samples))

    @cached_property
    def groups(self) -> pd.DataFrame:
        """Each group's biomass, pb, qb, catch and ee, with the low, median and high of each."""
        quantiles, groups, columns = self._tally.values.result(), self.web.groups, {}
        is_pool = (groups["kind"] == "detritus").to_numpy()
        for row, key in enumerate(QUANTITIES):
            is_blank = groups[key].isna().to_numpy() | (is_pool & (key == "pb"))
            columns[key] = groups[key].to_numpy()
            for end, i in _ENDS.items():
                columns[f"{key}_{end}"] = np.where(is_blank, np.nan, quantiles[i, row])
        return pd.DataFrame(columns, groups.index)

    @cached_property
    def draws(self) -> pd.DataFrame:
        """The first 1,000: a row each, and a column for each quantity and group."""
        values = np.concatenate(self._tally.kept)
        columns = pd.MultiIndex.from_product([QUANTITIES, self._names], names=["quantity", "group"])
        return pd.DataFrame(values.reshape(len(values), -1), columns=columns).rename_axis("draw")

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        """For each number that varies: its effective sample size, and its `drift` along the chains.

        The drift is in standard deviations, and near 0 if the chains have settled.
        """
        size, drift = self._tally.mixing.result(DRAWS_A_CHAIN, self.samples)
        if self.method == REJECTION:
            size, drift = np.where(np.isnan(size), np.nan, self.samples), 0 * drift
        table = self.draws.columns.to_frame(index=False)[["group", "quantity"]]
        return table.assign(effective_samples=size, drift=drift).dropna().reset_index(drop=True)

    def bands(self, table: str = "biomass") -> pd.DataFrame:
        """A table of a `Run`, with a row for each scenario, year and quantile."""
        runs = self._runs().runs
        if table not in self._tally.tables:
            hint = did_you_mean(table, YEARLY_TABLES, "") * (table not in YEARLY_TABLES)
            text = (
                f"the bands of {list_names(self._tally.tables)} were kept, and not {quote(table)}."
            )
            raise EcoboxError(f"{text} {hint or 'Name it in tables=.'}")
        frames = {}
        for name, run in runs.items():
            like, values = getattr(run, table), np.moveaxis(self._bands[name, table], 0, 1)
            index = pd.MultiIndex.from_product([like.index, QUANTILES], names=["year", "quantile"])
            frames[name] = pd.DataFrame(values.reshape(len(index), -1), index, like.columns)
        return pd.concat(frames, names=["scenario"])

    @cached_property
    def risks(self) -> pd.DataFrame:
        """For each scenario and group: its change from the baseline on the same draw, in the last
        year; and the chances that it wins, loses, ever falls under `limit`, and ends under it.
        """
        names = list(self._runs().runs)
        chances = self._tally.counts / (self.samples - self._tally.failures)
        index = pd.MultiIndex.from_product([names, self._names], names=["scenario", "group"])
        columns = {f"change_{end}": self._changes[i, :, :-1].ravel() for end, i in _ENDS.items()}
        keys = ("ever_below_limit", "ends_below_limit", "wins", "loses")
        columns |= {key: chance.ravel() for key, chance in zip(keys, chances, strict=True)}
        return pd.DataFrame(columns, index).reset_index()

    @cached_property
    def catch_changes(self) -> pd.DataFrame:
        """For each scenario: the change in the last year's total catch from the baseline."""
        columns = {f"change_{end}": self._changes[i, :, -1] for end, i in _ENDS.items()}
        return pd.DataFrame(columns, pd.Index(list(self._runs().runs), name="scenario"))

    @cached_property
    def drivers(self) -> pd.DataFrame:
        """For each result, the inputs that it is most correlated with, beyond chance.

        The results are the changes in each group and in the total catch; or, without scenarios,
        the biomasses and EEs that the balance solves.
        """
        labels, rows = self._tally.inputs.labels, []
        correlations = self._tally.drivers.result() * (self._tally.inputs.sd > 0)[:, None]
        # Of so many inputs, one would pass this by chance for about one result in twenty.
        chance = np.sqrt(
            2 * np.log(10 * np.count_nonzero(self._tally.inputs.sd) + 1) / self.effective_samples
        )
        for result, column in zip(self._results(), correlations.T, strict=True):
            for i in np.argsort(-np.abs(column), kind="stable")[:_DRIVERS_NAMED]:
                if result and abs(column[i]) > chance:
                    rows.append((*result, *labels[i], column[i]))
        first = "scenario" if self.comparison else "result"
        columns = [first, "group", "input_group", "input", "prey", "correlation"]
        return pd.DataFrame(rows, columns=columns).astype({"correlation": float})

    def _results(self) -> list[tuple[str, str] | None]:
        if self.comparison:
            return [(s, name) for s in self.comparison.runs for name in (*self._names, TOTAL_CATCH)]
        inputs = get_solved(self.web).state.inputs
        is_solved = np.isnan(inputs.biomass) & inputs.living
        return [
            (key, name) if is_solved[i] == (key == "biomass") else None
            for key in ("biomass", "ee")
            for i, name in enumerate(self._names)
        ]

    @cached_property
    def _changes(self) -> Floats:
        """Quantile × scenario × (group, and then the total catch)."""
        return self._tally.changes.result()

    def _runs(self) -> Comparison:
        if self.comparison is None:
            raise EcoboxError("only the balance was sampled; give sample() a scenario too.")
        return self.comparison

    def __str__(self) -> str:
        tried, accepted = self._tally.trials[REJECTION]
        text = f"{pluralise(self.samples, 'balanced draw')}, with seed {self.seed}. "
        text += f"Of {tried:,.0f} plain draws {accepted:,.0f} balanced ({accepted / tried:.1%})"
        if self.method == REJECTION:
            return f"{text}."
        tried, accepted = self._tally.trials[MARKOV_CHAIN]
        sizes, drift = self.diagnostics["effective_samples"], self.diagnostics["drift"].abs().max()
        return (
            f"{text}, so Markov chains were used, which took {accepted / max(tried, 1):.0%} of "
            f"their steps. The effective sample size is {self.effective_samples:,.0f} at the least "
            f"and {sizes.median():,.0f} at the median. The largest drift is {drift:.2f}."
        )

    def __repr__(self) -> str:
        return f"<Ensemble of {pluralise(self.samples, 'draw')} from {quote(self.web.model.name)}>"

    def _repr_html_(self) -> str:
        table = self.risks if self.comparison else self.groups
        cells = table.to_html(na_rep="", float_format=lambda x: rounded(x, 3), max_rows=30)
        return f"<p>{html.escape(str(self))}</p>{cells}"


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
    """Draw balanced webs from the inputs' uncertainty, and run the scenarios on each of them.

    `limit` is a share of a group's starting biomass, and `tables` are those to keep bands of.
    `method` is "rejection" or "markov_chain"; by default, whichever is faster. `workers` is how
    many cores to use, and `scheduler` a Dask client or address; neither changes the result.
    `progress` is called with a task's name, how much is done, and of how much.
    """
    require_web(web, "sample")
    tables = [tables] if isinstance(tables, str) else list(dict.fromkeys(tables))
    _check(web, samples, seed, limit, tables, method, workers)
    comparison = compare(web, *scenarios) if scenarios else None
    with collect_warnings():  # the comparison has given them
        solved = start_of(web) if comparison else get_solved(web)
    runs = {name: run.scenario for name, run in comparison.runs.items()} if comparison else {}
    tally = Tally(UncertainInputs(solved), runs, tables, int(samples), float(limit))
    try:
        with workers_for(scheduler, workers) as pool:
            tally.fill(int(seed), method, pool, progress or (lambda *_: None))
        if tally.failures == samples:
            raise EcoboxError("no draw could be run to the end; lower the forcing.")
    except EcoboxError as error:
        raise error.in_file(get_origin(web.model).label) from None
    ensemble = Ensemble(web, comparison, tally, int(seed))
    _warn_of_doubts(ensemble, tally.failures)
    return ensemble


def _check(
    web: FoodWeb, samples: Any, seed: Any, limit: Any, tables: list[str], method: Any, workers: Any
) -> None:
    def is_whole(number: Any, least: int, most: float) -> bool:
        return is_number(number) and least <= number <= most and number == int(number)

    for is_right, text in (
        (is_whole(samples, 2, MAX_SAMPLES), f"samples is {samples!r}; give 2 to {MAX_SAMPLES:,}."),
        (is_whole(seed, 0, 1e300), f"seed is {seed!r}; give a whole number, 0 or more."),
        (is_number(limit) and 0 < limit <= 1, f"limit is {limit!r}; give a share (0.5 for 50%)."),
        (workers is None or is_whole(workers, 1, 1024), f"workers is {workers!r}; give 1 or more."),
        (set(tables) <= set(YEARLY_TABLES), f"tables can be {list_names(YEARLY_TABLES, 'or')}."),
        (
            method in (None, REJECTION, MARKOV_CHAIN),
            f"method can be {list_names((REJECTION, MARKOV_CHAIN), 'or')}.",
        ),
        (
            len(web.model.groups) <= MAX_GROUPS_SAMPLED,
            f"up to {MAX_GROUPS_SAMPLED} groups can be sampled; merge some.",
        ),
        (
            web.model.method == "ecopath",
            "a box model has ranges of its own. To sample it, convert it with --to-ecopath.",
        ),
    ):
        if not is_right:
            raise EcoboxError(text)


def _warn_of_doubts(ensemble: Ensemble, failures: int) -> None:
    if failures:
        text = f"{pluralise(failures, 'draw')} changed too fast to be followed, and were left out."
        warn(text, SimulationWarning)
    table = ensemble.diagnostics
    # So large a drift is past chance, even for one chunk of chains.
    if len(stuck := table.loc[table["drift"].abs() > 0.6, "group"].unique()):
        warn(
            f"the chains had not settled for {list_names(stuck, most=5)}, so their ranges are too "
            "narrow. Give the model more room, as with `ecobox repair --max-ee 0.95`.",
            SimulationWarning,
        )
