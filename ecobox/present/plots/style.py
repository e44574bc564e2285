"""One look for every plot, in colours that colour-blind readers can tell apart (Okabe and Ito)."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import matplotlib
from cycler import cycler

BLUE, ORANGE, GREEN = "#0072b2", "#e69f00", "#009e73"
RED, PURPLE, SKY = "#d55e00", "#cc79a7", "#56b4e9"
INK, GREY, PALE_GREY, SHADE = "#1a1a1a", "#8a8f94", "#c9ced3", "#f1f1ee"
COLOURS = (BLUE, RED, GREEN, PURPLE, ORANGE, SKY)
# matplotlib's settings are global, so one thread draws at a time.
DRAWING_LOCK = threading.RLock()
# The look of a hollow marker, which may lie on the edge of its axes.
HOLLOW: dict[str, Any] = {"color": INK, "markerfacecolor": "white", "clip_on": False}

_STYLE: dict[Any, Any] = {
    "figure.figsize": (6.8, 4.4),
    "figure.constrained_layout.use": True,
    "font.size": 11,
    "axes.titlelocation": "left",
    "axes.titlesize": 12,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": cycler(color=COLOURS),
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#eceef0",
    "legend.frameon": False,
    "lines.linewidth": 2,
    "savefig.dpi": 200,
    # Keep text as text in SVG files, and do not read a $ in a name as mathematics.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "svg.hashsalt": "ecobox",
}


@contextmanager
def use_style() -> Iterator[None]:
    """Apply ecobox's style for the duration of a `with` block."""
    with DRAWING_LOCK, matplotlib.rc_context(_STYLE):
        yield
