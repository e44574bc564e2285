from .fonts import gather_font_warnings as gather_font_warnings
from .plot import Plot as Plot, plot as plot, plot_in_pages as plot_in_pages
from .style import (
    BLUE as BLUE,
    COLOURS as COLOURS,
    DRAWING_LOCK as DRAWING_LOCK,
    GREY as GREY,
    RED as RED,
)
