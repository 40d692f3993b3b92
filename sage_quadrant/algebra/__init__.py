"""Exact algebra that knows nothing of walks."""
