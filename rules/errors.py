"""The error for an answer that cannot be trusted."""


class SolveError(Exception):
    """A search did not converge, or there is no design point. No number is given in its place."""
