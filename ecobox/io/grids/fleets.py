"""Read the fleets: their definitions, landings, discards, discard mortality and prices."""

import math
from collections import Counter
from collections.abc import Sequence

from ecobox.io.grids.fleet_grids import FleetNumbers, read_fleet_grid
from ecobox.io.grids.grid import build_defining_grid
from ecobox.io.grids.grid_set import GridSet
from ecobox.io.grids.layout import FLEET_GRIDS, FLEETS
from ecobox.io.notes import name_all
from ecobox.io.tables import header_key
from ecobox.model import duplicate_name_problem, name_part
from ecobox.text import list_names

# EwE's grids show about seven digits, and typed ones fewer.
_ROUNDING = 0.01


def read_fleets(grids: GridSet) -> None:
    """Read the fleets into `grids`, with their catches in the unit of the biomass."""
    if table := grids.open_table("fleets", _has_fleet_name, "a column named Fleet name"):
        grid = build_defining_grid(table)
        columns = grid.match_columns(FLEETS, grids.units)
        for row in range(len(table.rows)):
            if (name := grid.get_name(row)) in grids.fleets:
                table.problems.append(duplicate_name_problem("fleet", name))
            grids.fleets[name] = grid.read_fields(row, columns, name_part("fleet", name))
    defined = list(grids.fleets)
    roles = [role for role in (*FLEET_GRIDS, "catch") if _has_fleets(grids, role)]
    if "catch" in roles and "landings" not in roles:
        roles.insert(0, roles.pop())  # the first grid gives the fleets their order
    catches: FleetNumbers = {}
    for role in roles:
        numbers = read_fleet_grid(grids, role)
        catches |= {pair: numbers[pair] for pair in numbers if pair[1] == "catch"}
        if role != "catch" or "landings" not in roles:
            _add_numbers(grids, numbers)
    if catches and "landings" in roles:
        _compare_with_catch(grids, catches)
    elif catches and "discards" in roles:
        _subtract_discards(grids)
    if defined and (new := [name for name in grids.fleets if name not in defined]):
        file = grids.sheets["fleets"].path.name
        grids.notes.append(f"ecobox added {name_all('fleet', new)}, which {file} does not list.")


def _add_numbers(grids: GridSet, numbers: FleetNumbers) -> None:
    for (name, key), by_group in numbers.items():
        default = 1 if key == "discard_mortality" else 0
        stated = {group: number for group, number in by_group.items() if number != default}
        fleet = grids.fleets.setdefault(name, {})
        fleet.setdefault("landings" if key == "catch" else key, {}).update(stated)


def _has_fleet_name(cells: Sequence[str]) -> bool:
    return any(header_key(cell) in ("fleetname", "fleet", "name") for cell in cells)


def _has_fleets(grids: GridSet, role: str) -> bool:
    """For a model without fleets, EwE exports grids with nothing but group names."""
    if not grids.has_grid(role):
        return False
    if grids.sheets[role].find_header(lambda row: any(row[1 + (not row[0] or row[0].isdigit()) :])):
        return True
    grids.account.omit_files([grids.sheets[role].path], "it has no fleets", is_expected=True)
    return False


def _list_dead_discards(grids: GridSet) -> dict[tuple[str, str], float]:
    return {
        (name, group): discards * fleet.get("discard_mortality", {}).get(group, 1)
        for name, fleet in grids.fleets.items()
        for group, discards in fleet.get("discards", {}).items()
    }


def _subtract_discards(grids: GridSet) -> None:
    """Turn EwE's Catch, which is the landings plus the discards that die, into landings."""
    dead, file = _list_dead_discards(grids), grids.sheets["catch"].path.name
    landed = {
        (name, group): grids.fleets[name].get("landings", {}).get(group, 0) - discards
        for (name, group), discards in dead.items()
        if discards
    }
    if any(amount < -_ROUNDING * dead[pair] for pair, amount in landed.items()):
        text = f"{file} was read as the landings, since it is less than the discards in places."
        grids.notes.append(f"{text} Name it Landings if that is right.")
    elif landed:
        for (name, group), amount in landed.items():
            grids.fleets[name]["landings"][group] = float(f"{amount:.12g}")
            if amount < 1e-6 * dead[name, group]:
                del grids.fleets[name]["landings"][group]
        text = f"{file} was read as landings plus dead discards, as EwE's Catch grid is."
        grids.notes.append(f"{text} If it holds only landings, name it Landings.")


def _compare_with_catch(grids: GridSet, catch: FleetNumbers) -> None:
    """The Landings win over the Catch grid, which should only repeat them with the discards."""
    stated, expected = Counter[str](), Counter[str]()
    for by_group in catch.values():
        stated.update(by_group)
    for fleet in grids.fleets.values():
        expected.update(fleet.get("landings", {}))
    for (_, group), discards in _list_dead_discards(grids).items():
        expected.update({group: discards})
    if others := [g for g in stated if not math.isclose(stated[g], expected[g], rel_tol=_ROUNDING)]:
        file = grids.sheets["catch"].path.name
        text = (
            f"{file} is not the landings plus the dead discards for {list_names(others, most=4)}."
        )
        grids.notes.append(f"{text} The landings and discards are used.")
