"""Classify and solve many models. Only the worker processes load Sage."""
