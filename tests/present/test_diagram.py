"""These read the SVG that Graphviz wrote, not ecobox's own idea of the layout."""

import itertools
import re
from dataclasses import dataclass
from xml.etree import ElementTree

import numpy as np
import pytest
from pytest import approx

import ecobox
from tests.support import CORPUS, allow_warnings, chain, problems_of, random_web

SVG, XLINK = "{http://www.w3.org/2000/svg}", "{http://www.w3.org/1999/xlink}"
AWKWARD_NAMES = [
    'The "big" one',
    "<b>bold</b>",
    "A &amp; B",
    "back\\N\\slash\\",
    "a:b -> c;",
    "マグロ",
    "سمك",
    "<script>x",
]


@dataclass
class Shape:
    name: str
    lines: list
    left: float
    top: float
    right: float
    bottom: float

    @property
    def area(self):
        return (self.right - self.left) * (self.bottom - self.top)


def shapes(svg, kind):
    found = []
    for node in ElementTree.fromstring(svg).iter(f"{SVG}g"):
        if kind in node.get("class", "").split():
            outline = next(item for item in node.iter() if item.get("points") or item.get("d"))
            numbers = re.findall(r"-?[\d.]+", outline.get("points") or outline.get("d"))
            corners = np.array(numbers, dtype=float).reshape(-1, 2)
            link = node.find(f".//{SVG}a")
            name = "" if link is None else link.get(f"{XLINK}title").rsplit(": trophic", 1)[0]
            name = name.replace("\xa0", " ")  # how Graphviz keeps a second space
            lines = [text.text for text in node.iter(f"{SVG}text")]
            found.append(Shape(name, lines, *corners.min(axis=0), *corners.max(axis=0)))
    return found


def words(svg):
    return " ".join(text.text for text in ElementTree.fromstring(svg).iter(f"{SVG}text"))


def web_of(source):
    return ecobox.balance(random_web(*source) if isinstance(source, tuple) else ecobox.load(source))


@allow_warnings
@pytest.mark.parametrize(
    "source",
    [
        ecobox.example_path("bay"),
        ecobox.example_path("reef"),
        (1, 30),
        (2, 220),
        *(
            pytest.param(CORPUS / path, marks=pytest.mark.corpus)
            for path in (
                "ecobase/eastern-bering-sea",
                "rpath/eastern_bering_sea",
                "ecobase/albatross-bay",
            )
        ),
    ],
)
def test_nothing_overlaps_and_height_is_trophic_level(source):
    web = web_of(source)
    svg = ecobox.diagram(web).svg
    boxes, labels = shapes(svg, "box"), shapes(svg, "flow")
    assert {box.name for box in boxes} >= set(web.groups.index)
    assert len(labels) >= 0.95 * svg.count(" → ") > 0
    for a, b in itertools.combinations(boxes + labels, 2):
        assert a.right <= b.left or b.right <= a.left or a.bottom <= b.top or b.bottom <= a.top
    levels = [web.graph.nodes[box.name]["trophic_level"] for box in boxes]
    heights = [-(box.top + box.bottom) / 2 for box in boxes]
    assert np.corrcoef(levels, heights)[0, 1] == approx(1, abs=1e-6)


def test_the_boxes_arrows_and_legend_carry_the_numbers():
    svg = ecobox.diagram(ecobox.balance(chain())).svg
    boxes = {box.name: box.lines for box in shapes(svg, "box")}
    assert boxes["Shrimp"] == ["Shrimp", "B 5", "P/B 2"]
    assert boxes["Trawl"] == ["Trawl", "Catch 0.4"]
    assert sorted(label.lines[0] for label in shapes(svg, "flow")) == ["0.4", "10", "40", "6"]
    assert all(text in words(svg) for text in ("Trophic level", "biomass (t/km²)", "t/km²/year"))


def test_a_larger_flow_has_a_wider_arrow():
    dot = ecobox.diagram(ecobox.balance(chain())).dot
    arrows = re.findall(r'penwidth=([\d.]+) .*tooltip=".*: ([\d.]+) t/km', dot)
    pens = [float(pen) for pen, _ in sorted(arrows, key=lambda arrow: float(arrow[1]))]
    assert len(set(pens)) == 4
    assert pens == sorted(pens)


def test_box_area_is_biomass_or_its_logarithm():
    web = ecobox.balance(chain(Cod={"biomass": 1}, Shrimp={"biomass": 3}, Algae={"biomass": 9}))

    def areas(scale):
        boxes = {box.name: box for box in shapes(ecobox.diagram(web, scale=scale).svg, "box")}
        return np.array([boxes[name].area for name in ("Cod", "Shrimp", "Algae")])

    # Graphviz rounds a box's sides to whole points.
    assert areas("linear") / areas("linear")[0] == approx([1, 3, 9], rel=0.04)
    assert np.diff(areas("log"))[0] == approx(np.diff(areas("log"))[1], rel=0.06)


def test_minor_flows_are_dropped_and_the_legend_says_so():
    svg = ecobox.diagram(ecobox.balance(chain()), min_share=0.25).svg
    assert "Detritus → Shrimp" in svg  # or detritus would be cut off
    cod = {"diet": {"Shrimp": 0.9, "Algae": 0.1}}
    svg = ecobox.diagram(ecobox.balance(chain(Cod=cod)), min_share=0.25).svg
    assert "Algae → Cod" not in svg
    assert "Flows under 25% of a predator's diet are not drawn" in words(svg)
    assert "shows 4 of 5 flows" in words(svg)


def test_one_group_and_its_neighbours():
    web = ecobox.balance(chain())
    boxes = shapes(ecobox.diagram(web, focus="Cod").svg, "box")
    assert {box.name for box in boxes} == {"Cod", "Shrimp", "Trawl"}
    assert 'Did you mean "Cod"?' in problems_of(ecobox.diagram, web, focus="cod")[0]


def test_an_ee_above_1_is_shown():
    svg = ecobox.diagram(ecobox.balance(chain(Cod={"qb": 30}))).svg
    assert "EE 6" in {box.name: box.lines for box in shapes(svg, "box")}["Shrimp"]


def test_a_web_of_one_box():
    web = ecobox.balance(ecobox.Model(groups={"Mud": {"kind": "detritus"}}))
    assert [box.lines for box in shapes(ecobox.diagram(web).svg, "box")] == [["Mud", "B unknown"]]


def test_names_stay_text():
    eater = {"biomass": 0.1, "pb": 1, "qb": 5, "diet": {"Algae": 1}}
    title = " ".join(AWKWARD_NAMES[:4])
    model = chain(**dict.fromkeys(AWKWARD_NAMES, eater)).replace(name=title, unit="<u>&amp;\\G")
    svg = ecobox.diagram(ecobox.balance(model)).svg
    drawn = {box.name: "".join(box.lines[:-2]).replace(" ", "") for box in shapes(svg, "box")}
    assert [drawn[name] for name in AWKWARD_NAMES] == [n.replace(" ", "") for n in AWKWARD_NAMES]
    assert title in words(svg)
    assert "(<u>&amp;\\G)" in words(svg)


def test_the_order_of_groups_does_not_change_the_picture():
    model = ecobox.load(ecobox.example_path())
    backwards = model.replace(groups=dict(reversed(model.groups.items())))
    assert len({ecobox.diagram(ecobox.balance(m)).svg for m in (model, backwards)}) == 1


@pytest.mark.parametrize(
    ("suffix", "start"),
    [("svg", b"<?xml"), ("png", b"\x89PNG"), ("PDF", b"%PDF"), ("dot", b"digraph")],
)
def test_each_format_is_drawn_with_no_system_graphviz(tmp_path, monkeypatch, suffix, start):
    monkeypatch.setenv("PATH", "")
    ecobox.diagram(ecobox.balance(chain())).save(tmp_path / f"web.{suffix}")
    assert (tmp_path / f"web.{suffix}").read_bytes().startswith(start)
