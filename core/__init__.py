"""CurveMap: spatial functional regression."""
