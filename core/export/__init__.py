"""Results to take away: the report, tables, figures, areas and a script."""
