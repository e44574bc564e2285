"""Results as people see them: tables, plots, the flow diagram and the report."""
