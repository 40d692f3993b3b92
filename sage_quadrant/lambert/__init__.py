"""The Lambert series of any model that needs both boundaries, and counting with it."""
