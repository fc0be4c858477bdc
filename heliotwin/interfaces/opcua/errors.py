"""How a link fails."""

from heliotwin.twin.errors import RunError


class LinkError(RunError):
    """A lab cannot be reached or used."""


class AccessError(LinkError):
    """One side does not accept the other's certificate or credentials."""
