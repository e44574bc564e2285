"""Read the files of Ecopath with Ecosim (EwE): databases, .eiixml, EcoBase XML and time series.

Reading has two steps. `file_types` opens a file with `access_and_sqlite`, `eiixml` or
`ecobase_xml`, which all give the same tables. `ecopath_tables`, `ecosim_tables` and `time_series`
then interpret them. Each of those three lists the tables that it needs at its top, so reading one
more table changes only that module. `unread_tables` lists the tables that the user is warned of,
and `table_meanings` says what each table and column is taken for.
"""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
