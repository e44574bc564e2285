"""Read and write files.

The entry points are `formats` (load), `saving`, `scenarios`, `time_series`, `data_files` and
`examples`. `folders` finds the files of one model. `ewe`, `grids`, `rpath`, `toml` and `graphml`
each know one format. `tables` reads text and tables for all of them.
"""
