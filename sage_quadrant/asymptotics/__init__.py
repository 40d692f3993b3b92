"""The growth of the number of walks."""
