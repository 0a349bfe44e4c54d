"""Maps as plain data: outlines of the areas, and layers that colour them."""
