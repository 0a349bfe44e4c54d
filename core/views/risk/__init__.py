"""The risk map, described."""
