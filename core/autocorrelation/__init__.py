"""Global and local Moran's I, and the variables they are computed for."""
