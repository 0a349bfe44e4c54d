"""An analysis's fits, arranged for people: tables, maps, sentences and JSON."""
