"""An outcome loaded as counts: its totals, strata and expected counts."""
