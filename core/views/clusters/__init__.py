"""The explored variable and its clusters, described."""
