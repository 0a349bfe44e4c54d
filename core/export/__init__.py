"""Results as files: the report, tables, figures, areas and a script."""
