"""Equations with one catalytic variable. Nothing here knows of walks."""
