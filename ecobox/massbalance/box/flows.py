"""Solve the flows of Pauly's (1981) box method.

A *measured* box is a consumer whose B and M are known. Its M·B goes to its predators in proportion
to their biomass. Any other box is *open*: its predators take what they still need to reach their
expected ration, and its biomass follows from that.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ecobox.arrays import Flags, Floats, ratio
from ecobox.errors import EcoboxError, Problem
from ecobox.model import Model, Rates, derive_rates, find_absent_groups, fleet_catches, name_part
from ecobox.text import list_names, rounded

# Converts a ration in percent of body weight per day to Q/B per year.
PERCENT_PER_DAY = 365 / 100
_MAX_PASSES = 5000


@dataclass(frozen=True)
class Boxes:
    """The inputs of the boxes, one entry for each, with NaN for what is unknown.

    `links` is prey × predator. `ration` (per year) and `conversion` (a proportion) are the expected
    ranges, with the low end in row 0 and the high end in row 1.
    """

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
        """The consumers whose biomass and M are known."""
        return self.eats & ~np.isnan(self.biomass) & ~np.isnan(self.m)

    @property
    def without_prey(self) -> list[str]:
        """The names of the consumers that have no prey in the model."""
        return [self.names[box] for box in np.flatnonzero(self.eats & ~self.links.any(axis=0))]

    @property
    def open_links(self) -> Flags:
        """The links whose prey is an open box."""
        return self.links & ~self.measured[:, None]

    @cached_property
    def loop_links(self) -> Flags:
        """The links by which boxes of unknown biomass eat themselves or each other."""
        from scipy.sparse.csgraph import connected_components

        no_biomass = np.isnan(self.biomass)
        links = self.links & no_biomass & no_biomass[:, None]
        loop = connected_components(links, connection="strong")[1]
        return np.asarray(links & (loop == loop[:, None]))

    @cached_property
    def open_diet(self) -> Floats:
        """The proportions in which a predator takes what it still needs from its open prey.

        The prey contribute equally, except in a loop. A loop supplies only half the lowest
        conversion efficiency, because it could not sustain more.
        """
        outside = self.open_links & ~self.loop_links
        lowest = self.conversion[0, self.loop_links.any(axis=0)].min(initial=1)
        from_loop = np.where(outside.any(axis=0), lowest / 2, 1) * self.loop_links.any(axis=0)
        within, without = (x / np.maximum(x.sum(axis=0), 1) for x in (self.loop_links, outside))
        return np.asarray(within * from_loop + without * (1 - from_loop))

    @property
    def has_open_prey(self) -> Flags:
        """The consumers that eat an open box, or that have no prey and so eat outside the model."""
        return np.asarray(self.eats & (self.open_links.any(axis=0) | ~self.links.any(axis=0)))


@dataclass(frozen=True)
class BoxAmounts:
    """The biomass and flows of the boxes.

    The first axis of each array holds the two ends of a range. `flows` is then prey × predator.
    """

    biomass: Floats
    production: Floats
    intake: Floats
    flows: Floats


@dataclass(frozen=True)
class BoxSolution:
    """The solved boxes: the `ranges` of their amounts, and one consistent food web in the `middle`.

    In `middle`, both ends of each range are equal. The `unsolved` boxes are consumers whose biomass
    could not be found. They take no part in the flows.
    """

    boxes: Boxes
    middle: BoxAmounts
    ranges: BoxAmounts
    unsolved: Flags

    @property
    def solved_consumers(self) -> Flags:
        """The boxes that eat and have a biomass."""
        return self.boxes.eats & ~self.unsolved

    @cached_property
    def rate_ranges(self) -> tuple[Floats, Floats]:
        """The ranges of P/B and Q/B, which are narrower than the ranges of the flows suggest."""
        boxes, ranges = self.boxes, self.ranges
        has_biomass = ~np.isnan(boxes.biomass)
        with np.errstate(all="ignore"):
            middle = self.middle.intake[0] / self.middle.biomass[0]
            ration = np.where(np.isnan(boxes.qb), boxes.ration, boxes.qb)
            ration = np.array([np.fmin(ration[0], middle), np.fmax(ration[1], middle)])
            qb = np.where(has_biomass, ranges.intake / boxes.biomass, ration)
            pb = np.where(has_biomass, ranges.production / boxes.biomass, ration * boxes.conversion)
            by_m = boxes.m + boxes.catch / ranges.biomass[::-1]
        pb = np.where(has_biomass | np.isnan(boxes.m), pb, by_m)
        return np.where(np.isnan(boxes.z), pb, boxes.z), qb


def is_range(ends: Floats) -> Any:
    """Tell whether the high end (row 1) is above the low end (row 0) by more than rounding."""
    return ends[1] > ends[0] * (1 + 1e-9)


def build_boxes(model: Model) -> Boxes:
    """Put the inputs of a box model into arrays."""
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
    # An absent box eats nothing.
    absent = np.isin(list(position), list(find_absent_groups(model.groups, {})))
    eats, links = eats & ~absent, links & ~absent
    biomass[~absent & (biomass == 0)] = np.nan  # a detritus group is never absent
    ration, conversion = ration * PERCENT_PER_DAY, conversion / 100
    return Boxes(list(position), rates, eats, links, catch, biomass, z, m, qb, ration, conversion)


def solve_boxes(boxes: Boxes) -> BoxSolution:
    """Solve the biomass and flows of every box, as a range and as its middle."""
    is_used = boxes.links.any(axis=1) | (boxes.catch > 0)
    if needed := np.flatnonzero((boxes.biomass == 0) & is_used).tolist():
        text = (
            "its biomass is 0, but it is eaten or caught. Give its biomass, or leave it out so "
            "that the box method finds it."
        )
        raise EcoboxError(*(Problem(text, name_part("group", boxes.names[i])) for i in needed))
    overfished = np.flatnonzero(boxes.catch > boxes.z * boxes.biomass * (1 + 1e-9)).tolist()
    if overfished:
        raise EcoboxError(*(_describe_overfishing(boxes, box) for box in overfished))
    with np.errstate(all="ignore"):
        middle = _iterate(boxes, None)
        unsolved = _find_unsolved(boxes, middle)
        middle = _remove_unsolved(unsolved, middle)
        ranges = _remove_unsolved(unsolved, _iterate(boxes, middle))
    return BoxSolution(boxes, middle, ranges, unsolved)


def _iterate(boxes: Boxes, middle: BoxAmounts | None) -> BoxAmounts:
    """Update the amounts until they converge: to the middle, or, given `middle`, to the ranges."""
    count = len(boxes.names)
    weights = np.where(np.isnan(boxes.biomass), np.nanmax([*boxes.biomass, 1e-9]), boxes.biomass)
    flows = np.zeros((2, count, count))
    for _ in range(_MAX_PASSES):
        biomass = weights if middle is None else middle.biomass[0]
        amounts = _update_amounts(boxes, biomass, flows, at_middle=middle is None)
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
        f"the box method cannot solve {list_names(boxes.names[box] for box in culprits)}. Boxes "
        "without data that eat each other, or themselves, would need more than they produce. Give "
        "such a box other prey, or a biomass and m."
    )


def _update_amounts(boxes: Boxes, weights: Floats, flows: Floats, at_middle: bool) -> BoxAmounts:
    """Compute the amounts from the last `flows`, with `weights` as the predators' biomass.

    With `at_middle`, each range that has to be assumed is replaced by its geometric mean.
    """

    def choose(low_and_high: Floats) -> Floats:
        return np.tile(np.sqrt(low_and_high.prod(axis=0)), (2, 1)) if at_middle else low_and_high

    # The natural deaths of each measured box are divided among its predators by their biomass.
    claims = np.where(boxes.links & boxes.measured[:, None], np.nan_to_num(weights), 0.0)
    natural_deaths = np.where(boxes.measured, boxes.m * boxes.biomass, 0)
    shared = ratio(claims, claims.sum(axis=1, keepdims=True)) * natural_deaths[:, None]
    known_intake = shared.sum(axis=0)

    # The biomass and production of an open box follow from what is taken of it.
    eaten = (flows * boxes.open_links).sum(axis=2)
    outflow = eaten + boxes.catch
    biomass = np.where(np.isnan(boxes.m), outflow / boxes.z, eaten / boxes.m)
    biomass = np.where(np.isnan(boxes.biomass), biomass, boxes.biomass)
    production = np.where(np.isnan(boxes.z), outflow, boxes.z * biomass)
    production = np.where(np.isnan(production), outflow, production)

    # The expected intake fits both the range of rations and the range of conversion efficiencies.
    ration = np.where(np.isnan(boxes.qb), boxes.ration, boxes.qb)
    by_conversion, by_ration = production / boxes.conversion[::-1], biomass * ration
    low, high = np.fmax(by_ration, by_conversion)[0], np.fmin(by_ration, by_conversion)[1]
    # If a box has a biomass but no mortality, what is eaten of it is only its minimum production.
    no_z = ~np.isnan(boxes.biomass) & np.isnan(boxes.z)
    high = np.where(no_z, np.maximum(by_ration[1], production[1] / boxes.conversion[1]), high)
    # Where the two ranges do not meet, the intake lies in the gap between them.
    expected = np.where(np.isnan(boxes.qb * biomass), np.sort([low, high], axis=0), by_ration)
    intake = np.where(boxes.has_open_prey, choose(np.maximum(expected, known_intake)), known_intake)

    # Any biomass or production that is still unknown follows from the intake.
    food = np.where(outflow[1] > 0, choose(expected), intake)
    biomass = np.where(np.isnan(biomass) & boxes.eats, food / choose(ration)[::-1], biomass)
    from_intake = boxes.eats & np.isnan(boxes.z) & (no_z | (outflow[1] == 0))
    converted = np.maximum(outflow, intake * choose(boxes.conversion))
    production = np.where(from_intake, converted, production)
    taken = boxes.open_diet * (intake - known_intake)[:, None, :]
    return BoxAmounts(biomass, production, intake, shared + np.where(boxes.open_links, taken, 0))


def _find_unsolved(boxes: Boxes, middle: BoxAmounts) -> Flags:
    smallest = 1e-9 * np.nanmax([*middle.biomass[0], 0])
    return np.asarray(boxes.eats & np.isnan(boxes.biomass) & ~(middle.biomass[0] > smallest))


def _remove_unsolved(unsolved: Flags, amounts: BoxAmounts) -> BoxAmounts:
    production, intake = (np.where(unsolved, 0, x) for x in (amounts.production, amounts.intake))
    flows = np.where(unsolved | unsolved[:, None], 0, amounts.flows)
    return BoxAmounts(np.where(unsolved, np.nan, amounts.biomass), production, intake, flows)


def _describe_overfishing(boxes: Boxes, box: int) -> Problem:
    f, z = rounded(boxes.catch[box] / boxes.biomass[box]), rounded(boxes.z[box])
    text = f"catch / biomass is {f}, but it cannot exceed z, {z}. Check the biomass, catch and z."
    return Problem(text, name_part("group", boxes.names[box]))
