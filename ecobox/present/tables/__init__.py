"""Results as text for the terminal, the explorer and the report.

`display_table` has the table type and its formatting, and `headings` names the columns. Each
`*_tables` module formats one kind of result, and each `*_sentences` module puts one into words.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
