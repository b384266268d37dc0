"""The released names of what is now in `web.access`."""

from confirm_app.web.access import (
    REFUSALS,
    Rule,
    View,
    actor_of,
    allow,
    local_address,
    public,
    show_refusal,
    signed_in,
    status_of,
    wants_json,
)

__all__ = [
    "REFUSALS",
    "Rule",
    "View",
    "actor_of",
    "allow",
    "local_address",
    "public",
    "show_refusal",
    "signed_in",
    "status_of",
    "wants_json",
]
