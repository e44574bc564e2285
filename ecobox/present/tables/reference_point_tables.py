"""The tables of the reference points that `msy` finds."""

from ecobox.dynamics.reference_points import DEPLETED, ReferencePoints
from ecobox.present.tables.display_table import Section, format_table
from ecobox.present.tables.headings import find_fishery_units


def build_reference_point_sections(points: ReferencePoints) -> list[Section]:
    """Format the reference points of the whole fishery, of each fleet and of each group."""
    system, groups, units = points.system, points.groups, find_fishery_units(points.web.model)
    notes = system["note"] + system["is_stable"].map({True: "", False: " This point is unstable."})
    lines = [f"A group is depleted when it is below {DEPLETED:.0%} of its unfished biomass."]
    lines += [f"{point}: {text.strip()}" for point, text in notes.items() if text]
    totals = system.drop(columns=["is_stable", "note"]).dropna(axis=1, how="all")
    by_group = groups[["f", "f_msy", "f_msy_alone", "catch", "msy", "msy_alone"]]
    remarks = groups["note"] + groups["is_stable"].map({True: "", False: " Unstable."})
    if remarks.any():
        by_group = by_group.assign(note=remarks.str.strip())
    return [
        Section("The whole fishery at equilibrium", "\n".join(lines), format_table(totals, units)),
        Section(
            "Relative effort",
            "Each fleet's effort, relative to the Ecopath baseline.",
            format_table(points.efforts, digits=3),
        ),
        Section(
            "Reference points by group",
            "F is varied for one group at a time, while the others are fished as in the Ecopath "
            "baseline. For the single-species values, the other groups' biomass is held constant.",
            format_table(by_group, units, digits=3),
        ),
    ]
