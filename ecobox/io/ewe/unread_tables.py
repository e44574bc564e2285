"""The tables of an EwE database that are not part of a model, and the notes that say so."""

from ecobox.io.ewe.rows import Tables
from ecobox.text import join_words

# The command line and the explorer drop this note when they do read the scenarios.
HAS_SCENARIOS = (
    "the Ecosim scenarios and time series in this file are not part of the model. "
    "`ecobox simulate` and `ecobox fit` read them. To edit a scenario, save it with "
    "`ecobox convert --to scenario`."
)
_READ_SEPARATELY = ("ecosimscenario", "ecosimtimeseries")
NEVER_READ = {
    "ecospacescenario": "Ecospace maps",
    "ecotracerscenario": "Ecotracer scenarios",
    "ecopathsample": "Ecosampler samples",
    "ecopathtaxon": "taxonomy entries",
}
# Every reader of a file checks whether these have rows, even if they were not asked for.
UNREAD_TABLES = (*_READ_SEPARATELY, *NEVER_READ)


def describe_unread_tables(tables: Tables, has_other_remarks: bool) -> list[str]:
    """Return notes on what the file holds besides the model."""
    unread = [what for table, what in NEVER_READ.items() if tables.get(table)]
    unread += ["remarks that are not about a group"] if has_other_remarks else []
    notes = [f"the {join_words(unread)} were not read."] if unread else []
    return [*notes, HAS_SCENARIOS] if any(map(tables.get, _READ_SEPARATELY)) else notes
