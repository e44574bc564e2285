"""The flows of Pauly's (1981) box method.

A *measured* box is a consumer whose B and M are known: its M·B goes to its predators in proportion
to their biomass. Any other box is *open*: what leaves it is what its predators still need to reach
their expected ration, and its own size follows from that.
"""

from dataclasses import dataclass

import numpy as np

from ecobox.arrays import Flags, Floats, ratio
from ecobox.errors import EcoboxError, Problem
from ecobox.model.model import Model
from ecobox.model.rates import Rates, fleet_catches, rates_of
from ecobox.model.rules import place
from ecobox.text import listed, rounded

# From percent of body weight a day to body weights a year.
PERCENT_A_DAY = 365 / 100
_MOST_PASSES = 5000


@dataclass(frozen=True)
class Boxes:
    """What the boxes state, with NaN for the rest. A range has its low end in row 0."""

    names: list[str]
    rates: list[Rates]
    eats: Flags
    links: Flags
    catch: Floats
    biomass: Floats
    z: Floats
    m: Floats
    qb: Floats
    ration: Floats
    conversion: Floats

    @property
    def measured(self) -> Flags:
        return self.eats & ~np.isnan(self.biomass) & ~np.isnan(self.m)

    @property
    def open_links(self) -> Flags:
        return self.links & ~self.measured[:, None]

    @property
    def intake_is_open(self) -> Flags:
        """A box with no prey at all eats outside the model."""
        return np.asarray(self.eats & (self.open_links.any(axis=0) | ~self.links.any(axis=0)))


@dataclass(frozen=True)
class Amounts:
    """Each array has a leading axis for the two ends of a range. `flows` is prey × predator."""

    biomass: Floats
    production: Floats
    intake: Floats
    flows: Floats


@dataclass(frozen=True)
class BoxSolution:
    """`middle` is one consistent web within the `ranges`, with both its ends alike."""

    boxes: Boxes
    middle: Amounts
    ranges: Amounts


def boxes_of(model: Model) -> Boxes:
    groups, catches = list(model.groups.values()), fleet_catches(model.fleets)
    rates = [rates_of(group, catches.get(name, 0)) for name, group in model.groups.items()]
    position = {name: i for i, name in enumerate(model.groups)}
    links = np.zeros((len(groups), len(groups)), dtype=bool)
    for predator, group in enumerate(groups):
        links[[position[prey] for prey in group.eats], predator] = True
    catch, biomass, z, m = (
        np.array([getattr(item, key) for item in rates], dtype=float)
        for key in ("catch", "biomass", "z", "m")
    )
    ration = np.array([group.ration_range or model.ration_range for group in groups]).T
    conversion = np.array([group.conversion_range or model.conversion_range for group in groups]).T
    eats, qb = np.array([g.feeds for g in groups]), np.array([g.qb for g in groups], dtype=float)
    return Boxes(
        list(position),
        rates,
        eats,
        links,
        catch,
        biomass,
        z,
        m,
        qb,
        ration * PERCENT_A_DAY,
        conversion / 100,
    )


def solve_boxes(boxes: Boxes) -> BoxSolution:
    overfished = np.flatnonzero(boxes.catch > boxes.z * boxes.biomass * (1 + 1e-9)).tolist()
    if overfished:
        raise EcoboxError(*(_overfished(boxes, box) for box in overfished))
    with np.errstate(all="ignore"):
        middle = _settled(boxes, None)
        _require_sizes(boxes, middle)
        return BoxSolution(boxes, middle, _settled(boxes, middle))


def _settled(boxes: Boxes, middle: Amounts | None) -> Amounts:
    """Repeat until nothing moves: without `middle` to find it, and with it to find the ranges."""
    count = len(boxes.names)
    weights = np.where(np.isnan(boxes.biomass), np.nanmax([*boxes.biomass, 1e-9]), boxes.biomass)
    flows = np.zeros((2, count, count))
    for _ in range(_MOST_PASSES):
        amounts = _one_pass(
            boxes, weights if middle is None else middle.biomass[0], flows, middle is None
        )
        moved = ~(np.abs(amounts.flows - flows) <= 1e-13 * flows).all(axis=(0, 1))
        moved |= np.abs(amounts.biomass[0] - weights) > 1e-13 * weights
        weights, flows = np.nan_to_num(amounts.biomass[0]), amounts.flows
        if not moved.any():
            return amounts
        if not flows.max() < 1e100:
            break
    culprits = np.flatnonzero(moved & boxes.eats & ~boxes.measured).tolist()
    raise EcoboxError(
        f"{listed(boxes.names[box] for box in culprits)} cannot be completed from the ranges: "
        "boxes without data that eat each other, or themselves, would need more than they "
        "produce. Give a biomass and m, or remove that link."
    )


def _one_pass(boxes: Boxes, weights: Floats, flows: Floats, at_middle: bool) -> Amounts:
    def ends(low_and_high: Floats) -> Floats:
        return np.tile(np.sqrt(low_and_high.prod(axis=0)), (2, 1)) if at_middle else low_and_high

    claims = np.where(boxes.links & boxes.measured[:, None], np.nan_to_num(weights), 0.0)
    outflow = np.where(boxes.measured, boxes.m * boxes.biomass, 0)
    shared = ratio(claims, claims.sum(axis=1, keepdims=True)) * outflow[:, None]
    known_intake = shared.sum(axis=0)

    eaten = (flows * boxes.open_links).sum(axis=2)
    needed = eaten + boxes.catch
    sized = np.where(np.isnan(boxes.m), needed / boxes.z, eaten / boxes.m)
    sized = np.where(np.isnan(boxes.biomass), sized, boxes.biomass)
    production = np.where(np.isnan(boxes.z), needed, boxes.z * sized)
    production = np.where(np.isnan(production), needed, production)

    ration = np.where(np.isnan(boxes.qb), boxes.ration, boxes.qb)
    by_conversion, by_ration = production / boxes.conversion[::-1], sized * ration
    low, high = np.fmax(by_ration, by_conversion)[0], np.fmin(by_ration, by_conversion)[1]
    # With a biomass but no mortality, what is eaten of it is only the least it produces.
    only_sized = ~np.isnan(boxes.biomass) & np.isnan(boxes.z)
    high = np.where(only_sized, np.maximum(by_ration[1], low), high)
    # Where the two ranges do not meet, the intake lies in the gap between them.
    expected = np.where(np.isnan(boxes.qb * sized), np.sort([low, high], axis=0), by_ration)
    intake = np.where(boxes.intake_is_open, ends(np.maximum(expected, known_intake)), known_intake)

    fed_on = np.where(needed[1] > 0, ends(expected), intake)
    biomass = np.where(np.isnan(sized) & boxes.eats, fed_on / ends(ration)[::-1], sized)
    from_intake = boxes.eats & np.isnan(boxes.z) & (only_sized | (needed[1] == 0))
    production = np.where(
        from_intake, np.maximum(needed, intake * ends(boxes.conversion)), production
    )
    each = ratio(intake - known_intake, boxes.open_links.sum(axis=0).astype(float))
    return Amounts(biomass, production, intake, shared + boxes.open_links * each[:, None, :])


def _require_sizes(boxes: Boxes, middle: Amounts) -> None:
    smallest = 1e-12 * np.nanmax([*middle.biomass[0], 0])
    is_living = boxes.eats | ~np.isnan(boxes.z)
    unsized = np.flatnonzero(
        is_living & ~((middle.biomass[0] > smallest) & (middle.production[0] > 0))
    )
    text = (
        "it cannot be completed from the ranges, because no box with data depends on it. Give its "
        "biomass, or its catch and f; or add it to the eats of a predator that is short of food."
    )
    if len(unsized):
        raise EcoboxError(*(Problem(text, place("group", boxes.names[box])) for box in unsized))


def _overfished(boxes: Boxes, box: int) -> Problem:
    f, z = rounded(boxes.catch[box] / boxes.biomass[box]), rounded(boxes.z[box])
    text = f"catch / biomass is {f}, which is more than z, {z}. Check the biomass, the catch and z."
    return Problem(text, place("group", boxes.names[box]))
