"""The analytic method, in ball arithmetic: weak invariant, formulas and values."""
