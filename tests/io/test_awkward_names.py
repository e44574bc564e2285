"""A name is a name, whatever it contains."""

from hypothesis import given, settings, strategies as st

import ecobox
from tests.support import allow_warnings

WORDS = ["Total", "All", "Sum", "Mean", "Import", "Export", "NA", "Prey", "Group", "Fleet", "Seine"]
WORDS += ["Landings", "Discards", "Catch", "Price", "TL", "kg", "t", "Unit", "Notes", "X", "Name"]
WORDS += [
    "1",
    "2",
    "7",
    "2019",
    "0-1",
    "1,234",
    "-",
    "=1+1",
    "+a",
    "@c",
    "'=d",
    'a "b", c',
    "鱈; 鰊",
]
ENDINGS = [
    "",
    "",
    "",
    " 50%",
    " (%)",
    " (t)",
    " (t/km²)",
    " [kg]",
    " catch",
    " other gears",
    " 2",
    " t",
]
NAMES = st.builds(str.__add__, st.sampled_from(WORDS), st.sampled_from(ENDINGS))


def build_model(groups, fleets):
    """Equal catches, and a last fleet that is the sum of the others, tempt a reader to drop one."""
    top, middle, plant, detritus = groups
    return ecobox.Model(
        name="Names",
        groups={
            top: {"biomass": 2, "pb": 0.5, "qb": 3, "diet": {middle: 0.9}, "diet_import": 0.1},
            middle: {"biomass": 5, "pb": 2, "qb": 10, "diet": {plant: 0.8, detritus: 0.2}},
            plant: {"kind": "producer", "biomass": 7, "pb": 50},
            detritus: {"kind": "detritus", "biomass": 14},
        },
        fleets={
            name: {
                "landings": {top: catch, middle: 2 * catch},
                "discards": {middle: catch},
                "prices": {top: 7},
            }
            for name, catch in zip(fleets, (0.125, 0.125, 0.25), strict=True)
        },
    )


def summarise(model):
    """What every format holds: CSV sets fill in defaults, and Rpath has no prices."""
    groups = {
        n: (g.kind, g.biomass, g.pb, g.qb, g.diet, g.diet_import) for n, g in model.groups.items()
    }
    return groups, {name: (fleet.landings, fleet.discards) for name, fleet in model.fleets.items()}


@allow_warnings
@settings(max_examples=40)
@given(names=st.lists(NAMES, min_size=7, max_size=7, unique=True))
def test_awkward_names_return_from_every_format(tmp_path_factory, names):
    model, folder = build_model(names[:4], names[4:]), tmp_path_factory.mktemp("names")
    for name in ("model.toml", "model.xlsx"):
        ecobox.save(model, folder / name)
        assert ecobox.load(folder / name) == model
    for to in ("grids", "rpath"):
        ecobox.save(model, folder / to, to=to)
        assert summarise(ecobox.load(folder / to)) == summarise(model), to
