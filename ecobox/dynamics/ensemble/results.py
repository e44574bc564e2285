"""`Ensemble`: the tables that summarise the Monte Carlo samples."""

import html
from functools import cached_property

import numpy as np
import pandas as pd

from ecobox.dynamics.comparison import Comparison
from ecobox.dynamics.ensemble.monte_carlo import MARKOV_CHAIN, REJECTION, MonteCarlo
from ecobox.dynamics.ensemble.samplers import CHAIN_LENGTH
from ecobox.dynamics.ensemble.statistics import QUANTILES
from ecobox.dynamics.ensemble.uncertain_inputs import QUANTITIES
from ecobox.dynamics.run import YEARLY_TABLES
from ecobox.errors import EcoboxError
from ecobox.massbalance import FoodWeb, get_solved
from ecobox.text import did_you_mean, list_names, pluralise, quote, rounded

TOTAL_CATCH = "Total catch"
_MAX_DRIVERS = 5
_ENDS = {"low": 0, "median": 2, "high": 4}  # positions in QUANTILES


class Ensemble:
    """A summary of Monte Carlo samples, as `sample` returns it.

    In every table, "low", "median" and "high" are the 5%, 50% and 95% quantiles. The method `bands`
    gives the quantiles of the runs through time. `bands`, `risks` and `catch_changes` need at least
    one scenario.

    Attributes
    ----------
    groups : pandas.DataFrame
        The range of each group's biomass, P/B, Q/B, catch and EE.
    risks : pandas.DataFrame
        Each group's change in each scenario, and its probability of falling below the limit.
    catch_changes : pandas.DataFrame
        The change in the total catch in each scenario.
    drivers : pandas.DataFrame
        The inputs that each result is most correlated with.
    diagnostics : pandas.DataFrame
        The effective sample size and the drift of each value.
    draws : pandas.DataFrame
        The first 1,000 samples.
    acceptance_rate, effective_samples : float
        The proportion of random samples that balance, and the smallest effective sample size.
    web : FoodWeb
        The food web that was sampled.
    comparison : Comparison or None
        The scenarios run on the Ecopath baseline itself, or None without scenarios.
    samples, seed, limit
        The arguments of `sample`.
    method : str
        The method that was used: "rejection" or "markov_chain".

    Examples
    --------
    >>> web = ecobox.balance(ecobox.load(ecobox.example_path("bay")))
    >>> ensemble = ecobox.sample(web, samples=100, workers=1)
    >>> grouper = ensemble.groups.loc["Grouper"]
    >>> bool(grouper["biomass_low"] < grouper["biomass"] < grouper["biomass_high"])
    True
    """

    def __init__(
        self, web: FoodWeb, comparison: Comparison | None, sampling: MonteCarlo, seed: int
    ) -> None:
        self.web, self.comparison, self.seed = web, comparison, seed
        self.samples, self.method, self.limit = sampling.samples, sampling.method, sampling.limit
        self._sampling, self._names = sampling, get_solved(web).state.inputs.names
        self._bands = {key: quantiles.result() for key, quantiles in sampling.bands.items()}
        # Quantile × scenario × (each group, and then the total catch).
        self._changes = sampling.changes.result() if comparison else np.empty(0)

    @property
    def acceptance_rate(self) -> float:
        """The proportion of independent random samples of the inputs that balance, from 0 to 1."""
        tried, accepted = self._sampling.trials[REJECTION]
        return float(accepted / tried)

    @property
    def effective_samples(self) -> float:
        """The smallest effective sample size of any value: its worth in independent samples."""
        return float(self.diagnostics["effective_samples"].to_numpy().min(initial=self.samples))

    @cached_property
    def groups(self) -> pd.DataFrame:
        """The range of each group's basic estimates over the samples.

        Index: ``group``. The columns ``biomass`` (in the model's unit, such as t/km²), ``pb`` and
        ``qb`` (per year), ``catch`` (the model's unit per year) and ``ee`` hold the Ecopath
        baseline. Each is followed by its quantiles, such as ``biomass_low``, ``biomass_median`` and
        ``biomass_high``.
        """
        quantiles, groups, columns = self._sampling.values.result(), self.web.groups, {}
        is_detritus = (groups["kind"] == "detritus").to_numpy()
        for row, key in enumerate(QUANTITIES):
            is_blank = groups[key].isna().to_numpy() | (is_detritus & (key == "pb"))
            columns[key] = groups[key].to_numpy()
            for end, i in _ENDS.items():
                columns[f"{key}_{end}"] = np.where(is_blank, np.nan, quantiles[i, row])
        return pd.DataFrame(columns, groups.index)

    @cached_property
    def draws(self) -> pd.DataFrame:
        """The first 1,000 samples.

        Index: ``draw``, the number of the sample. The columns have two levels: ``quantity``
        (biomass, pb, qb, catch or ee, in the units of `groups`) and ``group``.
        """
        values = np.concatenate(self._sampling.kept)
        columns = pd.MultiIndex.from_product([QUANTITIES, self._names], names=["quantity", "group"])
        return pd.DataFrame(values.reshape(len(values), -1), columns=columns).rename_axis("draw")

    @cached_property
    def diagnostics(self) -> pd.DataFrame:
        """How well the sampler covered each value that varies.

        One row for each ``group`` and ``quantity``. The other columns are:

        - ``effective_samples``: how many independent samples the samples are worth.
        - ``drift``: the shift from the first half of the Markov chains to the second half, in
          standard deviations. It is near 0 if they have converged, and 0 for rejection sampling.
        """
        size, drift = self._sampling.mixing.result(CHAIN_LENGTH, self.samples)
        if self.method == REJECTION:
            size, drift = np.where(np.isnan(size), np.nan, self.samples), 0 * drift
        table = self.draws.columns.to_frame(index=False)[["group", "quantity"]]
        return table.assign(effective_samples=size, drift=drift).dropna().reset_index(drop=True)

    def bands(self, table: str = "biomass") -> pd.DataFrame:
        """Return the quantiles of one yearly table of the runs.

        Parameters
        ----------
        table : str, default "biomass"
            The name of a table of a `Run`. It must be one of the `tables` given to `sample`.

        Returns
        -------
        pandas.DataFrame
            Index: ``scenario``, ``year`` and ``quantile`` (0.05, 0.25, 0.5, 0.75 and 0.95). The
            columns and units are those of the table of the `Run`.

        Raises
        ------
        EcoboxError
            If no scenario was sampled, or the table was not kept.
        """
        runs = self._require_comparison().runs
        if table not in self._sampling.tables:
            hint = did_you_mean(table, YEARLY_TABLES, "") * (table not in YEARLY_TABLES)
            kept = list_names(self._sampling.tables)
            text = f"bands were kept only for {kept}, and not for {quote(table)}."
            raise EcoboxError(f"{text} {hint or 'Add it to tables= in sample().'}")
        frames = {}
        for name, run in runs.items():
            like, values = getattr(run, table), np.moveaxis(self._bands[name, table], 0, 1)
            index = pd.MultiIndex.from_product([like.index, QUANTILES], names=["year", "quantile"])
            frames[name] = pd.DataFrame(values.reshape(len(index), -1), index, like.columns)
        return pd.concat(frames, names=["scenario"])

    @cached_property
    def risks(self) -> pd.DataFrame:
        """Each group's change in each scenario, and the probability of each outcome.

        One row for each ``scenario`` and ``group``. The other columns are:

        - ``change_low``, ``change_median``, ``change_high``: the change in the last year's mean
          biomass from the baseline scenario on the same sample, as a proportion (0.1 is +10%).
        - ``ever_below_limit``: the probability that the biomass is below `limit` times its starting
          value in any month.
        - ``ends_below_limit``: the same probability for the mean biomass of the last year.
        - ``wins``, ``loses``: the probability that the change is a rise, or a fall, of 5% or more.
        """
        names = list(self._require_comparison().runs)
        chances = self._sampling.counts / (self.samples - self._sampling.failures)
        index = pd.MultiIndex.from_product([names, self._names], names=["scenario", "group"])
        columns = {f"change_{end}": self._changes[i, :, :-1].ravel() for end, i in _ENDS.items()}
        keys = ("ever_below_limit", "ends_below_limit", "wins", "loses")
        columns |= {key: chance.ravel() for key, chance in zip(keys, chances, strict=True)}
        return pd.DataFrame(columns, index).reset_index()

    @cached_property
    def catch_changes(self) -> pd.DataFrame:
        """The change in the last year's total catch from the baseline scenario on the same sample.

        Index: ``scenario``. Columns: ``change_low``, ``change_median`` and ``change_high``, as
        proportions (0.1 is +10%).
        """
        index = pd.Index(list(self._require_comparison().runs), name="scenario")
        columns = {f"change_{end}": self._changes[i, :, -1] for end, i in _ENDS.items()}
        return pd.DataFrame(columns, index)

    @cached_property
    def drivers(self) -> pd.DataFrame:
        """The inputs that each result is most correlated with: up to five, if beyond chance.

        With scenarios, the results are the changes in each group's biomass and in the total catch.
        Without scenarios, they are the biomasses and EEs that the mass balance solves. Columns:

        - ``scenario``; or, without scenarios, ``result``: "biomass" or "ee".
        - ``group``: the group of the result, or "Total catch".
        - ``input_group``, ``input``: the group and the quantity of the input.
        - ``prey``: the prey, if the input is a diet proportion.
        - ``correlation``: from -1 to 1.
        """
        labels, rows = self._sampling.inputs.labels, []
        correlations = self._sampling.drivers.result() * (self._sampling.inputs.sd > 0)[:, None]
        # With so many inputs, one passes this threshold by chance for about one result in twenty.
        varied = np.count_nonzero(self._sampling.inputs.sd)
        threshold = np.sqrt(2 * np.log(10 * varied + 1) / self.effective_samples)
        for result, column in zip(self._name_results(), correlations.T, strict=True):
            for i in np.argsort(-np.abs(column), kind="stable")[:_MAX_DRIVERS]:
                if result and abs(column[i]) > threshold:
                    rows.append((*result, *labels[i], column[i]))
        first = "scenario" if self.comparison else "result"
        columns = [first, "group", "input_group", "input", "prey", "correlation"]
        return pd.DataFrame(rows, columns=columns).astype({"correlation": float})

    def _name_results(self) -> list[tuple[str, str] | None]:
        """Name each column of the correlations. None marks a column that is not a result."""
        if self.comparison:
            return [(s, name) for s in self.comparison.runs for name in (*self._names, TOTAL_CATCH)]
        inputs = get_solved(self.web).state.inputs
        is_solved = np.isnan(inputs.biomass) & inputs.living
        return [
            (key, name) if is_solved[i] == (key == "biomass") else None
            for key in ("biomass", "ee")
            for i, name in enumerate(self._names)
        ]

    def _require_comparison(self) -> Comparison:
        if self.comparison is None:
            raise EcoboxError("only the mass balance was sampled; give sample() a scenario too.")
        return self.comparison

    def __str__(self) -> str:
        tried, accepted = self._sampling.trials[REJECTION]
        text = f"{pluralise(self.samples, 'Monte Carlo sample')}, with seed {self.seed}. "
        text += f"Of {tried:,.0f} random trials, {accepted:,.0f} balanced ({accepted / tried:.1%})"
        if self.method == REJECTION:
            return f"{text}."
        tried, accepted = self._sampling.trials[MARKOV_CHAIN]
        sizes, drift = self.diagnostics["effective_samples"], self.diagnostics["drift"].abs().max()
        return (
            f"{text}. The samples come from Markov chains, which accepted "
            f"{accepted / max(tried, 1):.0%} of their steps. The effective sample size is at least "
            f"{self.effective_samples:,.0f}, with a median of {sizes.median():,.0f}. The largest "
            f"drift is {drift:.2f}."
        )

    def __repr__(self) -> str:
        size = pluralise(self.samples, "sample")
        return f"<Ensemble of {size} from {quote(self.web.model.name)}>"

    def _repr_html_(self) -> str:
        table = self.risks if self.comparison else self.groups
        cells = table.to_html(na_rep="", float_format=lambda x: rounded(x, 3), max_rows=30)
        return f"<p>{html.escape(str(self))}</p>{cells}"
