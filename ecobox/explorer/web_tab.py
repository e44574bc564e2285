"""The food web: opening a model, looking at it, editing it and repairing it."""

import ecobox
from ecobox.analysis.checks import list_findings
from ecobox.errors import EcoboxError, warn
from ecobox.explorer import files
from ecobox.explorer.editing import with_fleet_edited, with_group_edited
from ecobox.explorer.exchange import Fields, Reply, part
from ecobox.explorer.panel import fleet_at, panel, places_in
from ecobox.explorer.states import Source, State, States
from ecobox.massbalance import get_solved, judge_balance
from ecobox.model import describe_size
from ecobox.present.tables import (
    describe_repair,
    largest_changes,
    main_table,
    repair_cautions,
    repair_table,
)


def show(states: States, state: State, fields: Fields) -> Reply:
    return _whole(state, fields)


def example(states: States, state: State, fields: Fields) -> Reply:
    return _opened(states, state, files.open_example(fields.get("example", "")))


def upload(states: States, state: State, fields: Fields) -> Reply:
    return _opened(states, state, files.open_uploads(fields))


def choose(states: States, state: State, fields: Fields) -> Reply:
    parts = {"panel": panel(state, _place(state, fields))}
    return Reply(parts, then=("diagram",) * bool(fields.get("focus")))


def diagram(states: States, state: State, fields: Fields) -> Reply:
    if not (web := state.web):
        return Reply({"diagram": ""})
    focus = _place(state, fields) if fields.get("focus") else None
    return Reply({"diagram": ecobox.diagram(web, focus=focus).svg})


def edit(states: States, state: State, fields: Fields) -> Reply:
    model, place = state.model, _place(state, fields)
    if place in model.groups:
        model = with_group_edited(model, place, fields)
    elif fleet := fleet_at(model, place):
        model = with_fleet_edited(model, fleet, fields)
    if model == state.model:
        return Reply()
    edited = state.after(model)
    # A model that could not be solved may need several edits before it can.
    if edited.problems and not state.problems:
        raise EcoboxError(*edited.problems)
    return _whole(states.keep(edited), fields)


def repair(states: States, state: State, fields: Fields) -> Reply:
    result = ecobox.repair(state.model)
    if result.changes.empty:
        warn("the model is balanced already; nothing was changed.")
        return Reply()
    reply = _whole(states.keep(state.after(result.model)), fields)
    shown = largest_changes(result.changes)
    reply.parts["repaired"] = part(
        "repaired",
        words=describe_repair(result.changes),
        cautions=list(repair_cautions(state.model, result)),
        view=repair_table(shown),
        unshown=len(result.changes) - len(shown),
    )
    return reply


def undo(states: States, state: State, fields: Fields) -> Reply:
    if (previous := states.find(state.previous)) is None:
        raise EcoboxError("there is nothing more to undo.")
    return _whole(previous, fields)


def download_toml(states: States, state: State, fields: Fields) -> Reply:
    return Reply(downloads=[files.model_file(state, ".toml")])


def download_workbook(states: States, state: State, fields: Fields) -> Reply:
    return Reply(downloads=[files.model_file(state, ".xlsx")])


def _opened(states: States, state: State, source: Source) -> Reply:
    """Undo leads back to the model before, so that opening another loses no edits."""
    return _whole(states.keep(State(source, source.model, previous=state.key)), {})


def _place(state: State, fields: Fields) -> str:
    places = places_in(state)
    return fields["place"] if fields.get("place") in places else places[0]


def _whole(state: State, fields: Fields) -> Reply:
    model, web = state.model, state.web
    notes = [note.removeprefix(f"{state.source.label}: ") for note in (web.notes if web else ())]
    size = describe_size(get_solved(web).model if web else model)
    parts = {
        "model": part("model", model=model, size=size, state=state),
        "verdict": part(
            "verdict",
            web=web,
            verdict=judge_balance(web) if web else None,
            problems=state.problems,
            can_undo=state.previous is not None,
        ),
        "repaired": "",
        "panel": panel(state, _place(state, fields)),
        "balance": part(
            "balance",
            view=main_table(web) if web else None,
            findings=list_findings(web) if web else [],
            notes=[*state.source.notes, *notes],
        ),
    }
    return Reply(parts, state.key, then=("diagram",))
