"""The exceptions that pmatmed raises on purpose. Their messages are written for users."""


class PmatmedError(Exception):
    """Base of every error below."""


class InputError(PmatmedError, ValueError):
    """The input is malformed, or the chosen variant does not apply to it."""


class Infeasible(PmatmedError):
    """The LP has no solution: not even fractional facilities meet every radius."""


class Stopped(PmatmedError):
    """The work was cancelled, or reached its time limit, before it had an answer."""


class SolverError(PmatmedError):
    """The solver failed, or returned something that the theory rules out."""
