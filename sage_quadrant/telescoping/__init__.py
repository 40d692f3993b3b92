"""Linear differential equations for a finite group, by Hermite reduction on the kernel curve."""
