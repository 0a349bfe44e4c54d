"""A series cut to its windows, completed, checked and transformed."""
