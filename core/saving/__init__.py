"""Writing and reading `.curvemap` files."""
