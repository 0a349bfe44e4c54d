"""Labels of time, read as days or numbers."""
