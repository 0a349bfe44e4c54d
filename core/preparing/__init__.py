"""Tables joined to the areas and prepared, up to a `Study`."""
