"""Work that is within each single limit, but too large as a whole, is refused before it starts."""

import pytest

import ecobox
from ecobox.dynamics import comparison
from tests.support import problems_of


class StartedError(Exception):
    """The first run has started, so nothing was refused."""


@pytest.fixture(autouse=True)
def _stop_at_the_first_run(monkeypatch):
    def stop(*_):
        raise StartedError

    monkeypatch.setattr(comparison, "run_scenario", stop)


def model_of(groups, fleets=0):
    algae = {f"g{i}": {"kind": "producer", "biomass": 1, "pb": 9} for i in range(groups - 1)}
    return ecobox.Model(
        groups=algae | {"Mud": {"kind": "detritus", "biomass": 1}},
        fleets={f"f{i}": {"landings": dict.fromkeys(algae, 0.01)} for i in range(fleets)},
    )


def scenario_of(alternatives, years=1000):
    changes = {f"a{i}": [{"production": 1 + i / 100}] for i in range(alternatives)}
    return ecobox.Scenario(years=years, alternatives=changes)


WEB = ecobox.balance(model_of(100))


@pytest.mark.parametrize("job", [ecobox.compare, ecobox.sample])
@pytest.mark.parametrize(
    "scenarios", [[scenario_of(50)], [scenario_of(25)] * 2, [[scenario_of(1)] * 50]]
)
def test_runs_times_years_times_groups_is_limited(job, scenarios):
    (problem,) = problems_of(job, WEB, *scenarios)
    assert problem.startswith("51 runs of 1,000 years with 100 groups")
    assert "limited to 5,000,000" in problem


def test_work_at_each_limit_is_started():
    with pytest.raises(StartedError):
        ecobox.compare(WEB, scenario_of(49))
    with pytest.raises(StartedError):
        ecobox.sample(WEB, scenario_of(49), samples=100)
    with pytest.raises(StartedError):
        ecobox.sample(WEB, scenario_of(4), samples=1_000_000)


def test_samples_times_runs_times_years_times_groups_is_limited():
    (problem,) = problems_of(ecobox.sample, WEB, scenario_of(49), samples=101)
    assert "limited to 500,000,000. Draw at most 100 samples" in problem


def test_runs_times_years_times_catches_is_limited():
    web = ecobox.balance(model_of(41, fleets=50))
    assert (
        "6 runs of 1,000 years with 2,000 catches"
        in (problems_of(ecobox.compare, web, scenario_of(5))[0])
    )


def test_the_command_names_the_scenario_file(cli, tmp_path):
    ecobox.save(WEB.model, "m.toml")
    text = 'model = "m.toml"\nyears = 1000\n'
    text += "".join(f"[[alternatives.a{i}]]\nproduction = 2\n" for i in range(30))
    for name in ("a.toml", "b.toml"):
        (tmp_path / name).write_text(text)
    result = cli("simulate", "a.toml", "b.toml")
    assert (result.status, result.err[:22]) == (2, "error: a.toml: 61 runs")
