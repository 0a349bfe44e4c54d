"""Files of any format, read as tables of text."""
