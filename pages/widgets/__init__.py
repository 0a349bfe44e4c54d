"""Controls, charts, maps and tables that several pages use."""
