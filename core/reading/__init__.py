"""Users' files, turned into tables and areas."""
