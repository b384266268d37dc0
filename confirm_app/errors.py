"""Why an action was refused. Pages show the message; the API maps the class to a status."""


class Refused(Exception):
    """The request is understood, but its values do not allow it."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field


class Forbidden(Refused):
    """The actor may not do this."""


class Conflict(Refused):
    """The record's state does not allow it: locked, being processed, or already done."""


class Stale(Conflict):
    """The record changed after the actor saw it."""


class Overtaken(Stale):
    """The message tells what happened meanwhile, up to the audit event `seen`."""

    def __init__(self, message: str, seen: int) -> None:
        super().__init__(message)
        self.seen = seen
