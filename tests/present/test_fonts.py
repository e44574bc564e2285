"""Names that the plots' font cannot draw. The letters are private ones, which no real font has."""

import warnings
from io import BytesIO

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.ttGlyphPen import TTGlyphPen
from fontTools.ttLib import TTCollection
from matplotlib import font_manager
from matplotlib.image import imread

import ecobox
from ecobox.present.plots import Plot, fonts, gather_font_warnings

SQUARE, OTHER_SQUARE, UNKNOWN = "\U0010a000", "\U0010a001", "\U0010a002"
pytestmark = pytest.mark.filterwarnings("error:Glyph")


def build_font(name, letter):
    """A font whose only letter is a filled square, half as wide as the font's size."""
    pen = TTGlyphPen(None)
    pen.moveTo((0, 0))
    for corner in ((0, 500), (500, 500), (500, 0)):
        pen.lineTo(corner)
    pen.closePath()
    builder = FontBuilder(1000)
    builder.setupGlyphOrder([".notdef", name])
    builder.setupCharacterMap({ord(letter): name})
    builder.setupGlyf({".notdef": TTGlyphPen(None).glyph(), name: pen.glyph()})
    builder.setupHorizontalMetrics({".notdef": (600, 0), name: (600, 0)})
    builder.setupHorizontalHeader(ascent=800, descent=-200)
    builder.setupNameTable({"familyName": name, "styleName": "Regular", "psName": name})
    builder.setupOS2()
    builder.setupPost()
    return builder.font


@pytest.fixture(autouse=True)
def _install_fonts_that_matplotlib_has_not_listed(tmp_path, monkeypatch):
    collection = TTCollection()
    collection.fonts = [build_font("Squares", SQUARE), build_font("Spare", "a")]
    collection.save(tmp_path / "squares.ttc")
    build_font("Others", OTHER_SQUARE).save(tmp_path / "others.ttf")
    (tmp_path / "damaged.ttf").write_bytes(b"not a font")
    paths = list(map(str, tmp_path.iterdir()))
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: paths)
    monkeypatch.setattr(font_manager.fontManager, "ttflist", [*font_manager.fontManager.ttflist])
    yield
    fonts._list_fonts.cache_clear()
    fonts._choose_fonts.cache_clear()


def plot_of(text, **style):
    return Plot(lambda figure: figure.text(0.1, 0.5, text, size=72, **style))


@pytest.mark.parametrize("weight", ["normal", "bold"])
def test_a_png_takes_each_letter_from_a_font_that_has_it(caplog, weight):
    picture = plot_of(f"{SQUARE} {OTHER_SQUARE}", weight=weight)
    ink = (1 - imread(BytesIO(picture._render("png")))[..., 0]).sum()
    # Half of 72 points is 100 pixels, at 200 dots per inch. Hinting can move an edge by one.
    assert ink == pytest.approx(2 * 100**2, rel=0.02)
    assert not caplog.records


def test_a_pdf_holds_the_font_of_a_label_on_an_axis():
    picture = Plot(lambda figure: figure.subplots().barh(["Cod", SQUARE], [1, 2]))
    assert b"Squares" in picture._render("pdf")


def test_an_svg_leaves_the_fonts_to_its_viewer():
    picture = plot_of(SQUARE)
    picture._render("png")
    assert "squares" not in picture.svg.lower()
    assert UNKNOWN in plot_of(UNKNOWN).svg


def test_no_font_is_looked_for_when_none_is_needed(monkeypatch):
    monkeypatch.delattr(font_manager, "findSystemFonts")
    assert plot_of("Треска\nt/km² ≥ µ")._render("png").startswith(b"\x89PNG")


@pytest.mark.parametrize("name", ["plot.png", "plot.pdf"])
def test_one_warning_names_what_cannot_be_drawn(tmp_path, name):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ecobox.EcoboxWarning)
        plot_of(f"{SQUARE} big{UNKNOWN}\n{UNKNOWN} cod").save(tmp_path / name)
    (message,) = (str(one.message) for one in caught if one.category is ecobox.EcoboxWarning)
    assert f'no font for "big{UNKNOWN} {UNKNOWN}", so' in message
    assert "as SVG" in message


def test_several_plots_can_share_one_warning():
    with warnings.catch_warnings(record=True) as caught, gather_font_warnings():
        warnings.simplefilter("always", ecobox.EcoboxWarning)
        for name in "aba":
            plot_of(name + UNKNOWN)._render("png")
    (message,) = (str(one.message) for one in caught if one.category is ecobox.EcoboxWarning)
    assert f'no font for "a{UNKNOWN}" and "b{UNKNOWN}", so' in message
