"""What a fit can change in a scenario: vulnerabilities, and an anomaly of primary production."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ecobox.dynamics.run import by_group, prepare_run
from ecobox.massbalance import SolvedWeb
from ecobox.model import GroupBehaviour, Scenario

LEAST_VULNERABILITY, MOST_VULNERABILITY = 1.01, 100.0
_LARGEST_LOG_ANOMALY = 1.5


@dataclass(frozen=True)
class Knob:
    """Its turn is 0 in the scenario as given.

    For a vulnerability the turn is added to 1/v, in which the dynamics are smooth at both ends.
    For a `year` of the anomaly it is the logarithm of the factor on production.
    """

    low: float
    high: float
    predator: str = ""
    prey: str = ""
    year: float | None = None


class Knobs:
    def __init__(self, solved: SolvedWeb, scenario: Scenario, anomaly: int, last_year: int) -> None:
        """`anomaly` is its number of points, spread from the first year to `last_year`."""
        self._scenario = scenario.replace(dynamics=by_group(solved, scenario.dynamics))
        course, names = prepare_run(solved, scenario), solved.state.inputs.names
        groups, links = course.web.groups, course.web.links
        self._saturations = {
            name: {names[link["prey"]]: float(link["saturation"]) for link in own}
            for name, group in zip(names, groups, strict=True)
            if len(own := links[group["first_link"] : group["end_link"]])
        }
        self._usual = dict(zip(names, groups["link_saturation"].tolist(), strict=True))
        production = course.schedule.drivers["production"][course.schedule.period_of]
        self._production = {names[i]: production[:, i] for i in course.web.producers}
        years = np.linspace(scenario.start_year, last_year, anomaly * bool(self._production))
        self.anomaly = [
            Knob(-_LARGEST_LOG_ANOMALY, _LARGEST_LOG_ANOMALY, year=float(y)) for y in years
        ]
        self._last_year = last_year

    def vulnerabilities(self, by: str) -> list[Knob]:
        def knob(saturations: list[float], predator: str, prey: str = "") -> Knob:
            low = min(1 / MOST_VULNERABILITY - max(saturations), 0)
            return Knob(low, max(1 / LEAST_VULNERABILITY - min(saturations), 0), predator, prey)

        if by == "predator":
            return [knob(list(own.values()), name) for name, own in self._saturations.items()]
        return [
            knob([c], name, prey)
            for name, own in self._saturations.items()
            for prey, c in own.items()
        ]

    def value(self, knob: Knob, turn: float) -> float:
        """The vulnerability, which for a predator is that of its median link; or the anomaly."""
        if knob.year is not None:
            return float(np.exp(turn))
        own = self._saturations[knob.predator]
        return _turned(own[knob.prey] if knob.prey else float(np.median(list(own.values()))), turn)

    def scenario(self, turns: Mapping[Knob, float]) -> Scenario:
        groups: dict[str, Any] = dict(self._scenario.dynamics.groups)
        for knob, turn in turns.items():
            if knob.predator and turn:
                groups[knob.predator] = self._behaviour(groups.get(knob.predator), knob, turn)
        fields: dict[str, Any] = {"dynamics": self._scenario.dynamics.replace(groups=groups)}
        if any(logs := [turns.get(knob, 0.0) for knob in self.anomaly]):
            fields["changes"] = self._with_anomaly(logs)
        return self._scenario.replace(**fields)

    def _behaviour(self, given: GroupBehaviour | None, knob: Knob, turn: float) -> GroupBehaviour:
        given, own = given or GroupBehaviour(), self._saturations[knob.predator]
        links = [knob.prey] if knob.prey else given.prey_vulnerability
        by_prey = {**given.prey_vulnerability, **{prey: _turned(own[prey], turn) for prey in links}}
        usual = given.vulnerability if knob.prey else _turned(self._usual[knob.predator], turn)
        return given.replace(vulnerability=usual, prey_vulnerability=by_prey)

    def _with_anomaly(self, logs: list[float]) -> list[Any]:
        """It multiplies any other forcing of production, and is 1 after the fitted years."""
        scenario = self._scenario
        years = np.arange(scenario.start_year, scenario.last_year + 1)
        factors = np.exp(
            np.interp(years, [k.year or 0 for k in self.anomaly], logs) * (years <= self._last_year)
        )
        changes: list[Any] = [
            change.replace(production=None) if change.production is not None else change
            for change in scenario.changes
            if change.levers != ["production"]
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


def _turned(saturation: float, turn: float) -> float:
    least, most = min(1 / MOST_VULNERABILITY, saturation), max(1 / LEAST_VULNERABILITY, saturation)
    return 1 / min(max(saturation + turn, least), most)
