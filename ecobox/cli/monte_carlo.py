"""The options for Monte Carlo samples, which `run`, `balance` and `simulate` share."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

import ecobox
from ecobox.cli.options import option
from ecobox.cli.printing import progress_bar
from ecobox.errors import EcoboxError

_option = partial(option, rich_help_panel="Uncertainty")
_LIMIT_HELP = "Show the risk that a group falls below X times its starting biomass."

Samples = Annotated[int | None, _option("N", "Take N balanced Monte Carlo samples of the inputs.")]
Seed = Annotated[int | None, _option("S", "Set the random seed, to repeat a result.", default="0")]
Limit = Annotated[float | None, _option("X", _LIMIT_HELP, default="0.5")]
Workers = Annotated[int | None, _option("N", "Use N processor cores.", default="all of them")]
Scheduler = Annotated[str | None, _option("ADDRESS", "Use the Dask cluster at this address.")]


@dataclass(frozen=True)
class Sampling:
    """The values of the Monte Carlo options. An option that was left out is None."""

    samples: int | None
    seed: int | None
    workers: int | None
    scheduler: str | None
    limit: float | None = None

    def __post_init__(self) -> None:
        if self._given and not self.is_wanted:
            flag = f"--{next(iter(self._given))}"
            raise EcoboxError(f"{flag} needs --samples; add --samples 1000, for example.")

    @property
    def is_wanted(self) -> bool:
        """Whether `--samples` was given."""
        return self.samples is not None

    @property
    def _given(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if value is not None}

    def sample(
        self, web: "ecobox.FoodWeb", *scenarios: "ecobox.Scenario", tables: Sequence[str] = ()
    ) -> "ecobox.Ensemble | None":
        """Take the samples, if any are wanted, keeping quantiles of the yearly `tables`."""
        if not self.is_wanted:
            return None
        with progress_bar() as progress:
            return ecobox.sample(web, *scenarios, tables=tables, progress=progress, **self._given)
