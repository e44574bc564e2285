"""The HTML report and its folder of files.

`web_report` puts the `*_chapter` modules in order, and `templates/web_report.html` lays out the
page. To add a table or a plot, edit its chapter. To add a chapter, build a `Chapter` in a new
module and list it in `write_report`. A yield study has its own report, in `yield_report`.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
