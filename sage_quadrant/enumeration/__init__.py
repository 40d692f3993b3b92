"""Many coefficients: dynamic programs, expansions of solved series, and the choice between them."""
