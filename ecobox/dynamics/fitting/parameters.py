"""The parameters that a fit can change: vulnerabilities, and a primary production anomaly."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecobox.dynamics.run import expand_to_stanzas, prepare_run
from ecobox.massbalance import SolvedWeb
from ecobox.model import GroupBehaviour, Scenario

_MIN_VULNERABILITY, _MAX_VULNERABILITY = 1.01, 100.0
_LOG_ANOMALY_RANGE = (-1.5, 1.5)


@dataclass(frozen=True)
class Parameter:
    """One parameter. The fit finds its offset, from `low` to `high`; 0 is the scenario as given.

    For a vulnerability v, the offset is added to 1/v, in which the dynamics are smooth at both ends
    of the range. For a `year` of the anomaly, the offset is the logarithm of the factor on
    production.
    """

    low: float
    high: float
    predator: str = ""
    prey: str = ""
    year: float | None = None


Offsets = dict[Parameter, float]


class FitParameters:
    """The parameters of one scenario, and the scenario that any offsets of them give."""

    def __init__(self, solved: SolvedWeb, scenario: Scenario, anomaly: int, last_year: int) -> None:
        """List the parameters, with `anomaly` points spread over the years up to `last_year`."""
        self._scenario = scenario.replace(dynamics=expand_to_stanzas(solved, scenario.dynamics))
        state, names = prepare_run(solved, scenario), solved.state.inputs.names
        groups, links = state.web.groups, state.web.links
        self._saturations = {
            name: {names[link["prey"]]: float(link["saturation"]) for link in own}
            for name, group in zip(names, groups, strict=True)
            if len(own := links[group["first_link"] : group["end_link"]])
        }
        self._usual = dict(zip(names, groups["link_saturation"].tolist(), strict=True))
        production = state.schedule.forcing["production"][state.schedule.period_of]
        self._production = {names[i]: production[:, i] for i in state.web.producers}
        years = np.linspace(scenario.start_year, last_year, anomaly * bool(self._production))
        self.anomaly = [Parameter(*_LOG_ANOMALY_RANGE, year=float(year)) for year in years]
        self._last_year = last_year

    def list_vulnerabilities(self, by: str) -> list[Parameter]:
        """List one vulnerability for each "predator", or for each "link"."""
        diets = self._saturations.items()
        if by == "predator":
            return [_build_parameter(own.values(), name) for name, own in diets]
        return [_build_parameter([c], name, prey) for name, own in diets for prey, c in own.items()]

    def value(self, parameter: Parameter, offset: float) -> float:
        """Return the anomaly factor, or the vulnerability of the (predator's median) link."""
        if parameter.year is not None:
            return float(np.exp(offset))
        own = self._saturations[parameter.predator]
        saturation = own[parameter.prey] if parameter.prey else float(np.median(list(own.values())))
        return _shift(saturation, offset)

    def build_scenario(self, offsets: Mapping[Parameter, float]) -> Scenario:
        """Build the scenario with these offsets applied."""
        groups: dict[str, Any] = dict(self._scenario.dynamics.groups)
        for parameter, offset in offsets.items():
            if (name := parameter.predator) and offset:
                groups[name] = self._adjust(groups.get(name) or GroupBehaviour(), parameter, offset)
        fields: dict[str, Any] = {"dynamics": self._scenario.dynamics.replace(groups=groups)}
        if any(logs := [offsets.get(parameter, 0.0) for parameter in self.anomaly]):
            fields["changes"] = self._add_anomaly(logs)
        return self._scenario.replace(**fields)

    def _adjust(self, given: GroupBehaviour, parameter: Parameter, offset: float) -> GroupBehaviour:
        """Apply an offset to the vulnerability of one link, or to all those of a predator."""
        own, links = self._saturations[parameter.predator], given.prey_vulnerability
        shifted = [parameter.prey] if parameter.prey else links
        by_prey = {**links, **{prey: _shift(own[prey], offset) for prey in shifted}}
        usual = given.vulnerability
        if not parameter.prey:
            usual = _shift(self._usual[parameter.predator], offset)
        return given.replace(vulnerability=usual, prey_vulnerability=by_prey)

    def _add_anomaly(self, logs: list[float]) -> list[Any]:
        """Return the changes with the anomaly added.

        The anomaly multiplies any other forcing of production, and is 1 after the fitted years.
        """
        scenario = self._scenario
        years = np.arange(scenario.start_year, scenario.last_year + 1)
        yearly = np.interp(years, [point.year or 0 for point in self.anomaly], logs)
        factors = np.exp(yearly * (years <= self._last_year))
        changes: list[Any] = [
            change.replace(production=None) if change.production is not None else change
            for change in scenario.changes
            if change.quantities != ["production"]
        ]
        if all((forcing == 1).all() for forcing in self._production.values()):
            return [*changes, {"note": "fitted anomaly", "production": factors}]
        return changes + [
            {
                "note": "forcing times fitted anomaly",
                "group": name,
                "production": {"values": forcing * np.repeat(factors, 12), "per": "month"},
            }
            for name, forcing in self._production.items()
        ]


def _build_parameter(saturations: Collection[float], predator: str, prey: str = "") -> Parameter:
    """Build the parameter for some links, with offsets that let each reach both limits."""
    low = min(1 / _MAX_VULNERABILITY - max(saturations), 0)
    return Parameter(low, max(1 / _MIN_VULNERABILITY - min(saturations), 0), predator, prey)


def _shift(saturation: float, offset: float) -> float:
    """Return the vulnerability whose inverse is `saturation` plus `offset`, within the limits."""
    low, high = min(1 / _MAX_VULNERABILITY, saturation), max(1 / _MIN_VULNERABILITY, saturation)
    return 1 / min(max(saturation + offset, low), high)
