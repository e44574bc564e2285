"""Write a model as Rpath's CSV files, so that Rpath balances it to the same results."""

import tempfile
from collections.abc import Iterator, Mapping
from pathlib import Path

import numpy as np

from ecobox.arrays import Floats
from ecobox.errors import EcoboxError, collect_warnings
from ecobox.io.csv_export import choose_file_prefix, simplify_model
from ecobox.io.files import FileContents, write_together
from ecobox.io.notes import name_all
from ecobox.io.rpath.layout import MODEL_COLUMNS
from ecobox.io.rpath.reader import read_rpath
from ecobox.io.tables import Account, Rows, format_csv
from ecobox.massbalance import UNASSIMILATED, SteadyState, balance, get_solved
from ecobox.model import PEDIGREE_INPUTS, Model, biomass_leader, get_origin, stanza_names
from ecobox.text import join_words, list_names, quote

_STANZA_GROUPS_HEADER = "StGroupNum StanzaGroup nstanzas VBGF_Ksp VBGF_d Wmat BAB RecPower"
_STANZAS_HEADER = "StGroupNum StanzaNum GroupNum Group First Last Z Leading"
# Rpath takes the stanzas with the largest Last to be the oldest ones, and then replaces that age.
_LAST_AGE = 9999


def build_rpath_files(model: Model, folder: Path, notes: list[str]) -> FileContents:
    """Build the five files, and note where Rpath's results will differ from those of ecobox."""
    label = get_origin(model).label
    model = simplify_model(model, {"habitat_fraction": "habitat fractions"}, notes)
    model = _add_required_parts(model, notes)
    try:
        state = _solve(model)
    except EcoboxError as error:
        why = "ecobox must solve the model to save it for Rpath, which solves fewer unknowns."
        raise EcoboxError(*error.problems, why).in_file(label) from None
    texts = {role: format_csv(rows, "NA") for role, rows in _tabulate(model, state, notes).items()}
    notes += _describe_differences(model, state, texts)
    return {folder / f"{choose_file_prefix(folder)}_{role}.csv": texts[role] for role in texts}


def _solve(model: Model) -> SteadyState:
    with collect_warnings():
        return get_solved(balance(model)).state


def _add_required_parts(model: Model, notes: list[str]) -> Model:
    """Make sure of a detritus group, a fleet, and different names for fleets and groups."""

    def make_unique(name: str) -> str:
        return make_unique(f"{name} 2") if name in model.groups or name in model.fleets else name

    if all(group.kind != "detritus" for group in model.groups.values()):
        notes.append("Rpath needs a detritus group, so one was added.")
        model = model.replace(
            groups={**model.groups, make_unique("Detritus"): {"kind": "detritus"}}
        )
    if not model.fleets:
        notes.append("Rpath needs a fleet, so one that catches nothing was added.")
        model = model.replace(fleets={make_unique("Fleet"): {}})
    if same := [name for name in model.fleets if name in model.groups]:
        why = "in Rpath a fleet cannot have the name of a group"
        notes.append(f"{why}, so {name_all('fleet', same)} had to be renamed.")
        fleets = {make_unique(f"{n} fleet") if n in same else n: f for n, f in model.fleets.items()}
        model = model.replace(fleets=fleets)
    return model


def _tabulate(model: Model, state: SteadyState, notes: list[str]) -> dict[str, Rows]:
    """Lay out each file by role. Rpath solves only biomass or EE, so `state` gives the rest."""
    inputs, fleets = state.inputs, list(model.fleets)
    living = np.flatnonzero(inputs.living).tolist()
    order = [*living, *inputs.detritus.tolist()]
    names = [inputs.names[i] for i in order]
    # Rpath counts a mixotroph's own production in its Q/B, so it is taken off the imported diet.
    can_be_mixotroph = inputs.eats & (inputs.diet_import >= inputs.producer_share - 1e-12)
    produced = np.where(can_be_mixotroph, inputs.producer_share, 0)
    notes += _describe_conversions(state, produced)
    imported = np.where(produced > 0, (inputs.diet_import - produced).clip(0), inputs.diet_import)
    matrix = np.vstack([inputs.diet[order], imported]) / (1 - produced)
    diet: Rows = [["Group", *names[: len(living)]]]
    for name, row in zip([*names, "Import"], matrix[:, living].tolist(), strict=True):
        diet.append([name, *(proportion or None for proportion in row)])
    pedigree: Rows = [["Group", "Biomass", "PB", "QB", "Diet", *fleets]]
    for name in names:
        *ranges, catch = (model.groups[name].pedigree.get(key, 1) for key in PEDIGREE_INPUTS)
        pedigree.append([name, *ranges, *[catch] * len(fleets)])
    files = {"model": _tabulate_model(model, state, order, produced), "diet": diet}
    return files | {"pedigree": pedigree} | _tabulate_stanzas(model, state, names)


def _tabulate_model(model: Model, state: SteadyState, order: list[int], produced: Floats) -> Rows:
    inputs, fishery = state.inputs, state.inputs.fishery
    detritus, fleets = [inputs.names[i] for i in inputs.detritus], fishery.names
    header = ["Group", "Type", *(field.title for field in MODEL_COLUMNS.values())]
    rows: Rows = [[*header, *detritus, *fleets, *(f"{name}.disc" for name in fleets)]]
    survivors = (fishery.discards - fishery.dead_discards).sum(axis=1) @ fishery.discard_fate
    # DetInput also gets the flows to detritus that Rpath does not compute.
    det_input = inputs.detritus_import[inputs.detritus] + survivors
    det_input += state.detritus.from_groups[inputs.detritus].sum(axis=0)
    stanzas = stanza_names(model.stanzas)
    for i in order:
        name, catches = inputs.names[i], [*fishery.landings[:, i], *fishery.dead_discards[:, i]]
        if not inputs.living[i]:
            entering = det_input[detritus.index(name)]
            fate = np.eye(len(detritus))[detritus.index(name)] * (entering > 0)
            biomass, pb = (None if np.isnan(x[i]) else x[i] for x in (inputs.biomass, inputs.pb))
            rows.append(
                [name, 2, biomass, pb, None, None, None, 0.0, 0.0, entering, *fate, *catches]
            )
            continue
        is_solved = np.isnan(inputs.biomass[i]) and name not in stanzas and inputs.ee[i] > 0
        biomass, ee = (None, state.ee[i]) if is_solved else (state.biomass[i], None)
        eaten = state.consumption[i]
        rates = [state.pb[i], state.qb[i] if inputs.eats[i] else None, ee, None]
        rates = [None if x is None or np.isnan(x) else x for x in rates]
        bio_acc = state.accumulation[i] + state.emigration[i] - state.immigration[i]
        stated = np.nan_to_num(inputs.unassimilated[i], nan=UNASSIMILATED)
        unassimilated = float(f"{state.unassimilated[i] / eaten:.15g}") if eaten else stated
        code, fate = produced[i] if inputs.eats[i] else 1, inputs.detritus_fate[i]
        rows.append([name, code, biomass, *rates, bio_acc, unassimilated, None, *fate, *catches])
    for name, fate in zip(fleets, fishery.discard_fate, strict=True):
        rows.append([name, 3, *[None] * 8, *fate, *[None] * 2 * len(fleets)])
    return rows


def _tabulate_stanzas(model: Model, state: SteadyState, names: list[str]) -> dict[str, Rows]:
    parents: Rows = [_STANZA_GROUPS_HEADER.split()]
    stanzas: Rows = [_STANZAS_HEADER.split()]
    for number, (name, one) in enumerate(model.stanzas.items(), 1):
        growth = [one.k, one.consumption_exponent, one.maturity_weight, one.accumulation_rate]
        parents.append([number, name, len(one.stages), *growth, one.recruitment_power])
        starts = [*(one.start_months[stanza] for stanza in one.stages), _LAST_AGE + 1]
        for i, stanza in enumerate(one.stages):
            leading = "TRUE" if stanza == biomass_leader(one, model.groups) else "FALSE"
            place = [number, i + 1, names.index(stanza) + 1, stanza]
            z = state.pb[state.inputs.position[stanza]]
            stanzas.append([*place, starts[i], starts[i + 1] - 1, z, leading])
    if not model.stanzas:  # Rpath itself writes one row of NA
        for rows in (parents, stanzas):
            rows.append([None] * len(rows[0]))
    return {"stanza_groups": parents, "stanzas": stanzas}


def _describe_conversions(state: SteadyState, produced: Floats) -> Iterator[str]:
    inputs, fishery = state.inputs, state.inputs.fishery
    migrates = inputs.living & (state.immigration + state.emigration > 0)
    survives = (fishery.discards > fishery.dead_discards).any(axis=0)
    passes_on = ~inputs.living & state.detritus.from_groups.any(axis=1)
    for affected, text in (
        (migrates, "migration is saved as part of BioAcc"),
        (inputs.eats & (inputs.producer_share > produced), "a mixotroph is saved as a consumer"),
        (survives, "only dead discards are saved, and other discards reach detritus as DetInput"),
        (passes_on, "the surplus that goes to other detritus groups is saved in their DetInput"),
    ):
        if affected.any():
            yield f"for {list_names(inputs.names[i] for i in np.flatnonzero(affected))}, {text}."
    if fishery.prices.any() or fishery.cost_share.any():
        yield "prices and costs are not saved, because Rpath's files cannot hold them."


def _describe_differences(model: Model, state: SteadyState, texts: Mapping[str, str]) -> list[str]:
    """Compare `state` with Rpath's results, which come from reading the files back."""
    with tempfile.TemporaryDirectory() as folder, collect_warnings():
        files = {role: Path(folder, f"{role}.csv") for role in texts}
        write_together({files[role]: text for role, text in texts.items()})
        try:
            in_rpath = _solve(read_rpath(files, Account(Path(folder))))
        except EcoboxError as error:
            first = error.problems[0]
            return [f"Rpath may fail to balance the model. {first.where}: {first.text}"]
    names, found = state.inputs.names, []
    positions = [in_rpath.inputs.position[name] for name in names]
    for key, title in (("biomass", "biomass"), ("ee", "EE"), ("trophic_level", "trophic level")):
        ours = getattr(state, key)
        with np.errstate(invalid="ignore"):  # an absent group gives 0 / 0, or ∞ − ∞
            gap = np.abs(getattr(in_rpath, key)[positions] - ours)
            gap /= ours if key == "biomass" else 1
        if (worst := np.nanmax([*gap, 0])) > (0.005 if key == "trophic_level" else 1e-4):
            size = f"{100 * worst:.2g}%" if key == "biomass" else f"{worst:.2g}"
            found.append(f"{title} by up to {size} ({quote(names[np.nanargmax(gap)])})")
    why = "Rpath has its own rules for stanzas and trophic levels. Its results will differ in"
    if any(stanzas.keep_entered for stanzas in model.stanzas.values()):
        kept = "PB is saved as each stanza's Z, from which Rpath computes its biomass and Q/B anew."
        why = f"{kept} Its results will differ in"
    return [f"{why} {join_words(found)}."] if found else []
