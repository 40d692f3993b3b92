"""Closed forms and differential equations in ``t``, by Tate's uniformization."""
