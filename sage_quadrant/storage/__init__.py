"""Opens what users store, whichever method wrote it."""
