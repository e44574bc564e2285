"""The flows of Pauly's (1981) box method.

A *measured* box is a consumer whose B and M are known: its M·B goes to its predators in proportion
to their biomass. Any other box is *open*: what leaves it is what its predators still need to reach
their expected ration, and its own size follows from that.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ecobox.arrays import Flags, Floats, ratio
from ecobox.errors import EcoboxError, Problem
from ecobox.model import Model, Rates, derive_rates, fleet_catches, name_part
from ecobox.text import list_names, rounded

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
    def without_prey(self) -> list[str]:
        return [self.names[box] for box in np.flatnonzero(self.eats & ~self.links.any(axis=0))]

    @property
    def open_links(self) -> Flags:
        return self.links & ~self.measured[:, None]

    @cached_property
    def loop_links(self) -> Flags:
        """Where boxes of unknown size eat themselves, or each other."""
        from scipy.sparse.csgraph import connected_components

        unsized = np.isnan(self.biomass)
        links = self.links & unsized & unsized[:, None]
        loop = connected_components(links, connection="strong")[1]
        return np.asarray(links & (loop == loop[:, None]))

    @cached_property
    def open_shares(self) -> Floats:
        """How a predator divides what it still needs among its open prey.

        Equally; but a loop gives only half the lowest conversion, or it would eat itself up.
        """
        outside = self.open_links & ~self.loop_links
        lowest = self.conversion[0, self.loop_links.any(axis=0)].min(initial=1)
        from_loop = np.where(outside.any(axis=0), lowest / 2, 1) * self.loop_links.any(axis=0)
        within, without = (x / np.maximum(x.sum(axis=0), 1) for x in (self.loop_links, outside))
        return np.asarray(within * from_loop + without * (1 - from_loop))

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
    """`middle` is one consistent web within the `ranges`, with both its ends alike.

    The `unsized` boxes are those that the ranges say nothing of; they take no part in the flows.
    """

    boxes: Boxes
    middle: Amounts
    ranges: Amounts
    unsized: Flags


def boxes_of(model: Model) -> Boxes:
    groups, catches = list(model.groups.values()), fleet_catches(model.fleets)
    rates = [derive_rates(group, catches.get(name, 0)) for name, group in model.groups.items()]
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
        unsized = _unsized(boxes, middle)
        middle = _without(unsized, middle)
        return BoxSolution(boxes, middle, _without(unsized, _settled(boxes, middle)), unsized)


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
    moved &= boxes.eats & ~boxes.measured
    in_loop = moved & boxes.loop_links.any(axis=0)
    culprits = np.flatnonzero(in_loop if in_loop.any() else moved).tolist()
    raise EcoboxError(
        f"{list_names(boxes.names[box] for box in culprits)} cannot be completed from the ranges: "
        "boxes without data that eat each other, or themselves, would need more than they "
        "produce. Give them other prey, or a biomass and m."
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
    high = np.where(only_sized, np.maximum(by_ration[1], production[1] / boxes.conversion[1]), high)
    # Where the two ranges do not meet, the intake lies in the gap between them.
    expected = np.where(np.isnan(boxes.qb * sized), np.sort([low, high], axis=0), by_ration)
    intake = np.where(boxes.intake_is_open, ends(np.maximum(expected, known_intake)), known_intake)

    fed_on = np.where(needed[1] > 0, ends(expected), intake)
    biomass = np.where(np.isnan(sized) & boxes.eats, fed_on / ends(ration)[::-1], sized)
    from_intake = boxes.eats & np.isnan(boxes.z) & (only_sized | (needed[1] == 0))
    production = np.where(
        from_intake, np.maximum(needed, intake * ends(boxes.conversion)), production
    )
    taken = boxes.open_shares * (intake - known_intake)[:, None, :]
    return Amounts(biomass, production, intake, shared + np.where(boxes.open_links, taken, 0))


def _unsized(boxes: Boxes, middle: Amounts) -> Flags:
    smallest = 1e-9 * np.nanmax([*middle.biomass[0], 0])
    return np.asarray(boxes.eats & np.isnan(boxes.biomass) & ~(middle.biomass[0] > smallest))


def _without(unsized: Flags, amounts: Amounts) -> Amounts:
    production, intake = (np.where(unsized, 0, x) for x in (amounts.production, amounts.intake))
    flows = np.where(unsized | unsized[:, None], 0, amounts.flows)
    return Amounts(np.where(unsized, np.nan, amounts.biomass), production, intake, flows)


def _overfished(boxes: Boxes, box: int) -> Problem:
    f, z = rounded(boxes.catch[box] / boxes.biomass[box]), rounded(boxes.z[box])
    text = f"catch / biomass is {f}, which is more than z, {z}. Check the biomass, the catch and z."
    return Problem(text, name_part("group", boxes.names[box]))
