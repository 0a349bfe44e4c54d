"""The methods, forms and weights, compared."""
