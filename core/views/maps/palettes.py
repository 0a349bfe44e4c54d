"""Colour-blind-safe palettes: ColorBrewer's and viridis, as Plotly ships them."""

import numpy as np

from ...settings.explore import Palette

NEUTRAL = "#8c96a038"
"""For a class that should not stand out. It is translucent, to suit light and dark pages."""

# The ends are trimmed so that no class vanishes on a white page or on a dark one.
_RAMPS: dict[Palette, tuple[str, float, float]] = {
    "blue-green": ("YlGnBu", 0.06, 0.88),
    "red": ("YlOrRd", 0.06, 0.95),
    "purple": ("BuPu", 0.1, 0.92),
    "viridis": ("Viridis_r", 0.0, 0.92),
    "grey": ("Greys", 0.1, 0.8),
    "diverging": ("RdBu_r", 0.08, 0.92),
}


def palette_colours(palette: Palette, count: int) -> tuple[str, ...]:
    """Hex colours from the lowest class to the highest."""
    from plotly.colors import get_colorscale, sample_colorscale

    name, start, stop = _RAMPS[palette]
    stops = np.linspace(start, stop, count).tolist() if count > 1 else [0.5]
    colours = sample_colorscale(get_colorscale(name), stops, colortype="tuple")
    return tuple("#" + "".join(f"{round(255 * part):02x}" for part in rgb) for rgb in colours)
