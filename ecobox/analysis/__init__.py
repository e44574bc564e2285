"""Analyses of a food web: checks, repair, network analysis, and merging groups."""
