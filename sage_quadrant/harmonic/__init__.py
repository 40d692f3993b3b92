"""The positive harmonic function of steps that surround the origin."""
