"""The exceptions that refusals raise."""


class QuadrantError(ValueError):
    """A refusal: the input is bad, or the method does not apply. The message says why."""


class TimeLimitExceeded(QuadrantError):
    """A computation was stopped at the time limit that it was given."""
