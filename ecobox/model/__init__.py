"""What the user states: groups, diets and fleets. Immutable and validated."""
