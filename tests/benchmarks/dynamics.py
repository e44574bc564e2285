"""Time single runs, beside Rpath's: python -m tests.benchmarks.dynamics"""

import os
import tempfile
import time
import warnings

import ecobox
from tests.benchmarks.timing import median_seconds, rpath_seconds, whole_process
from tests.support import CORPUS, ROOT

BERING = CORPUS / "rpath" / "eastern_bering_sea" / "model"
R_ECOSYSTEM = CORPUS / "rpath" / "r_ecosystem" / "model"


def doubled(years=100):
    return ecobox.Scenario(years=years, changes=[{"effort": 2, "from_year": 6}])


def seconds_to_simulate(model, scenario, repeats=100):
    web = ecobox.balance(model)
    return median_seconds(lambda: ecobox.simulate(web, scenario).biomass, repeats)


def rpath_run(folder, method="AB", repeats=15):
    """Return Rpath's seconds for the run of `doubled`."""
    parts = ["*base.csv", "*diet.csv"]
    if folder == R_ECOSYSTEM:
        parts = [
            f"*_{part}.csv" for part in ("model", "diet", "pedigree", "stanza_groups", "stanzas")
        ]
    files = ", ".join(f"'{next(folder.glob(part)).as_posix()}'" for part in parts)
    setup = f"p <- read.rpath.params({files}); "
    setup += "p <- rpath.stanzas(p); " * (folder == R_ECOSYSTEM)
    setup += "s <- rsim.scenario(rpath(p), p, 1:100); s$fishing$ForcedEffort[61:1200, ] <- 2"
    return rpath_seconds(setup, f"rsim.run(s, '{method}', 1:100)", repeats)


def beside_rpath():
    """Time both programs in turns and keep the best, because a shared machine's speed varies."""
    for folder in (BERING, R_ECOSYSTEM):
        model = ecobox.load(folder)
        rounds = [(seconds_to_simulate(model, doubled()), rpath_run(folder)) for _ in range(4)]
        ours = min(seconds for seconds, _ in rounds)
        print(f"{folder.parent.name}: {1000 * ours:.2f} ms")
        if rounds[0][1]:
            best = {"AB": min(seconds for _, seconds in rounds), "RK4": rpath_run(folder, "RK4", 3)}
            for method, theirs in best.items():
                print(f"  Rpath by {method}: {1000 * theirs:.0f} ms, {theirs / ours:.1f} times")


def joined_copies(model, copies):
    """Join copies of a model: each predator takes a fifth of one prey from the next copy."""

    def renamed(table, copy):
        return {f"{name} {copy}": share for name, share in table.items()}

    groups, fleets = {}, {}
    for copy in range(copies):
        for name, group in model.groups.items():
            diet = renamed(group.diet, copy)
            if diet and copies > 1:
                main = max(group.diet, key=group.diet.get)
                diet[f"{main} {copy}"] *= 0.8
                diet[f"{main} {(copy + 1) % copies}"] = 0.2 * group.diet[main]
            fate = renamed(group.detritus_fate or {}, copy)
            groups[f"{name} {copy}"] = group.replace(diet=diet, detritus_fate=fate)
        for name, fleet in model.fleets.items():
            tables = ("landings", "discards", "discard_fate")
            fleets[f"{name} {copy}"] = {
                key: renamed(getattr(fleet, key) or {}, copy) for key in tables
            }
    return model.replace(groups=groups, fleets=fleets)


def growth():
    model = ecobox.load(BERING)
    base = seconds_to_simulate(model, doubled())
    larger = seconds_to_simulate(joined_copies(model, 10), doubled(), 15)
    longer = seconds_to_simulate(model, doubled(1000), 15)
    print(f"Ten times the groups and links: {larger / base:.1f} times as long")
    print(f"Ten times the years: {longer / base:.1f} times as long")


def from_cold():
    example = ROOT / "scenarios" / "trawling.toml"
    with tempfile.TemporaryDirectory() as os.environ["NUMBA_CACHE_DIR"]:
        start = time.perf_counter()
        whole_process("simulate", example, repeats=1)
        both = time.perf_counter() - start
        print(f"The first two runs, with compilation: {both:.1f} s")
        print("ecobox simulate after that:", whole_process("simulate", example))
    del os.environ["NUMBA_CACHE_DIR"]


if __name__ == "__main__":
    warnings.simplefilter("ignore", ecobox.EcoboxWarning)
    if CORPUS.is_dir():
        beside_rpath()
        growth()
    from_cold()
