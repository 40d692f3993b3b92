"""The exception that every refusal raises."""


class QuadrantError(ValueError):
    """A refusal: the input is bad, or the method does not apply. The message says why."""
