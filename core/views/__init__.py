"""Results arranged for people: tables, sentences, JSON, charts and maps."""
