"""The Food web tab: opening a model, viewing it, editing it and repairing it."""

import ecobox
from ecobox.analysis.checks import list_findings
from ecobox.errors import EcoboxError, warn
from ecobox.explorer import files
from ecobox.explorer.editing import edit_fleet, edit_group
from ecobox.explorer.forms import Fields
from ecobox.explorer.input_panel import find_fleet, list_nodes, render_panel
from ecobox.explorer.replies import Reply, render
from ecobox.explorer.states import OpenedModel, State, StateStore
from ecobox.massbalance import get_solved, judge_balance
from ecobox.model import describe_size
from ecobox.present import tables


def show_model(store: StateStore, state: State, fields: Fields) -> Reply:
    """Fill in the whole tab. The diagram is slower, so the page asks for it afterwards."""
    model, web = state.model, state.web
    notes = [note.removeprefix(f"{state.opened.label}: ") for note in (web.notes if web else ())]
    size = describe_size(get_solved(web).model if web else model)
    parts = {
        "model": render("food_web/model", model=model, size=size, state=state),
        "verdict": render(
            "food_web/verdict",
            web=web,
            verdict=judge_balance(web) if web else None,
            problems=state.problems,
            can_undo=state.previous is not None,
        ),
        "repaired": "",
        "panel": render_panel(state, _read_chosen_node(state, fields)),
        "balance": render(
            "food_web/balance",
            view=tables.format_main_table(web) if web else None,
            findings=list_findings(web) if web else [],
            notes=[*state.opened.notes, *notes],
        ),
    }
    return Reply(parts, state.key, then=("diagram",))


def open_example(store: StateStore, state: State, fields: Fields) -> Reply:
    """Open the example model that the field "example" names."""
    path = ecobox.example_path(fields.get("example", ""))
    return _switch_model(store, state, files.open_path(path))


def open_uploads(store: StateStore, state: State, fields: Fields) -> Reply:
    """Open the files that the user chose."""
    return _switch_model(store, state, files.open_uploads(fields))


def choose_node(store: StateStore, state: State, fields: Fields) -> Reply:
    """Show the input panel of another group or fleet."""
    parts = {"panel": render_panel(state, _read_chosen_node(state, fields))}
    return Reply(parts, then=("diagram",) if fields.get("focus") else ())


def draw_diagram(store: StateStore, state: State, fields: Fields) -> Reply:
    """Draw the whole food web, or only the chosen node and its neighbours."""
    if not (web := state.web):
        return Reply({"diagram": ""})
    focus = _read_chosen_node(state, fields) if fields.get("focus") else None
    return Reply({"diagram": ecobox.diagram(web, focus=focus).svg})


def edit_model(store: StateStore, state: State, fields: Fields) -> Reply:
    """Apply what was typed in the input panel, unless that makes the model unsolvable."""
    model, node = state.model, _read_chosen_node(state, fields)
    if node in model.groups:
        model = edit_group(model, node, fields)
    elif fleet := find_fleet(model, node):
        model = edit_fleet(model, fleet, fields)
    if model == state.model:
        return Reply()
    edited = state.with_model(model)
    # A model that was already unsolvable may need several edits, so each of those is accepted.
    if edited.problems and not state.problems:
        raise EcoboxError(*edited.problems)
    return show_model(store, store.add(edited), fields)


def repair_model(store: StateStore, state: State, fields: Fields) -> Reply:
    """Replace the model with the nearest balanced model, and list the largest changes."""
    result = ecobox.repair(state.model)
    if result.changes.empty:
        warn("the model is already balanced; nothing was changed.")
        return Reply()
    reply = show_model(store, store.add(state.with_model(result.model)), fields)
    shown = tables.select_largest_changes(result.changes)
    reply.parts["repaired"] = render(
        "food_web/repaired",
        summary=tables.describe_repair(result.changes),
        cautions=list(tables.list_repair_cautions(state.model, result)),
        view=tables.format_repair(shown),
        unlisted=len(result.changes) - len(shown),
    )
    return reply


def undo(store: StateStore, state: State, fields: Fields) -> Reply:
    """Go back to the previous state."""
    if (previous := store.find(state.previous)) is None:
        raise EcoboxError("there is nothing more to undo.")
    return show_model(store, previous, fields)


def download_toml(store: StateStore, state: State, fields: Fields) -> Reply:
    """Send the model as a TOML file."""
    return Reply(downloads=[files.build_download(state, ".toml")])


def download_workbook(store: StateStore, state: State, fields: Fields) -> Reply:
    """Send the model as an Excel workbook."""
    return Reply(downloads=[files.build_download(state, ".xlsx")])


def _switch_model(store: StateStore, state: State, opened: OpenedModel) -> Reply:
    """Show a newly opened model. Undo returns to the previous model, so no edits are lost."""
    return show_model(store, store.add(State(opened, opened.model, previous=state.key)), {})


def _read_chosen_node(state: State, fields: Fields) -> str:
    """Return the group or fleet that the field "place" names, or else the first group."""
    nodes = list_nodes(state)
    return fields["place"] if fields.get("place") in nodes else nodes[0]
