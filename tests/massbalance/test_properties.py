import numpy as np
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from pandas.testing import assert_frame_equal

import ecobox
from tests.support import random_web, with_blanks

seeds = st.integers(0, 2**32 - 1)
KEYS = ["biomass", "pb", "qb", "ee"]


def living_in(model):
    return {name: group for name, group in model.groups.items() if group.kind != "detritus"}


def random_blanks(model, seed):
    random = np.random.default_rng(seed)
    blanks = {}
    for name, group in living_in(model).items():
        ways = [{"biomass": None}, {"pb": None}, {"ee": None}, {}]
        if group.feeds:
            by_pq = {"pq": group.pb / group.qb}
            ways += [by_pq | {"qb": None, "biomass": None}, by_pq | {"pb": None, "ee": None}]
            ways += [by_pq | {"qb": None, "pb": None}]
        blanks[name] = ways[random.integers(len(ways))]
    return blanks


def assert_recovered(model, blanks):
    living = living_in(model)
    solved = ecobox.balance(with_blanks(model, blanks)).groups.loc[list(living), KEYS]
    expected = [[getattr(group, key) or 0 for key in KEYS] for group in living.values()]
    assert_allclose(solved, expected, rtol=1e-7)


@given(seeds)
def test_blanking_any_solvable_inputs_recovers_them(seed):
    model = random_web(seed)
    assert_recovered(model, random_blanks(model, seed))


@given(seeds, st.booleans())
def test_a_blank_qb_is_recovered_from_the_prey(seed, biomass_too):
    model = random_web(seed)
    predator = list(living_in(model))[-1]
    prey = next(iter(model.groups[predator].diet))
    blanks = {name: {"ee": None} for name in living_in(model)}
    blanks |= {prey: {}, predator: {"qb": None, "biomass" if biomass_too else "ee": None}}
    assert_recovered(model, blanks)


@given(seeds)
def test_mass_is_conserved_in_every_group(seed):
    """Outflows are summed from the list of flows, and the rest is read from the model."""
    model = random_web(seed)
    web = ecobox.balance(with_blanks(model, random_blanks(model, seed)))
    into = web.flows.groupby("target")["flow"].sum()
    out_of = web.flows.groupby("source")["flow"].sum()
    for name, group in model.groups.items():
        row = web.groups.loc[name]
        if group.kind == "detritus":
            gains = into.get(name, 0) + group.detritus_import
            losses = out_of.get(name, 0) + row.accumulation + web.detritus.loc[name, "export"]
        else:
            food = row.consumption * group.diet_import if group.feeds else row.production
            gains = into.get(name, 0) + food + group.immigration
            gains += group.immigration_rate * row.biomass
            losses = out_of.get(name, 0) + row.respiration + group.accumulation + group.emigration
            losses += (group.accumulation_rate + group.emigration_rate) * row.biomass
            losses += row.flow_to_detritus * (1 - sum(group.detritus_fate.values()))
        assert_allclose(gains, losses, rtol=1e-9, atol=1e-9)
    assert_allclose(web.mortality.drop(columns="pb").sum(axis=1), web.mortality["pb"], rtol=1e-9)


@given(seeds, st.randoms(use_true_random=False))
def test_the_order_of_groups_changes_nothing(seed, random):
    model = random_web(seed)
    model = with_blanks(model, random_blanks(model, seed))
    order = list(model.groups)
    random.shuffle(order)
    # The detritus groups keep their order, which the flows between them depend on.
    detritus = iter(["Mud", "Offal"])
    order = [name if name in living_in(model) else next(detritus) for name in order]
    shuffled = model.replace(groups={name: model.groups[name] for name in order})
    expected = ecobox.balance(model).groups
    assert_frame_equal(ecobox.balance(shuffled).groups.loc[expected.index], expected, rtol=1e-9)
