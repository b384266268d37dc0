"""The audit trail: a chain of events, each with a keyed hash over its content and its predecessor's hash."""

from confirm_app.audit.chain import ChainHead, head, lock_chain, record

__all__ = ["ChainHead", "head", "lock_chain", "record"]
