"""The words that a repair writes into a model to mark what it changed.

Saved models hold these words, so they must not change. They have a module of their own so that a
report can look for them without loading the solver.
"""

# The start of the source of a changed number.
REPAIRED_SOURCE = "repaired from"
REPAIRED_DIET_NOTE = "Its diet was repaired."
