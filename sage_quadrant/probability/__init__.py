"""The random walk that is stopped at its first point outside the quadrant."""
