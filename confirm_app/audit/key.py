"""A process with another key, such as a worker on a new machine, should stop before it takes on any work."""

from confirm_app.audit.chain import EMPTY_CHAIN, head_for_our_key


def require_audit_key() -> bool:
    """Refuses a key that would break the chain. Returns False while there is no event to try it on."""
    return head_for_our_key() != EMPTY_CHAIN
