"""Algebraic, D-finite and D-algebraic series in ``t``. Nothing here knows of walks."""
