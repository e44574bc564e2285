"""What a repair writes into a model. Whoever reads them need not load its solver."""

# The start of a changed number's source.
REPAIRED_SOURCE = "repaired from"
REPAIRED_DIET_NOTE = "Its diet was repaired."
