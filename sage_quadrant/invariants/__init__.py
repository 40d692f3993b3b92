"""Rational invariants, decoupling, the invariant lemma and what follows from it."""
