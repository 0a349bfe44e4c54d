"""The text of a cell, read as a number, an id or a word."""
