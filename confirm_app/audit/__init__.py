"""The audit trail: a chain of events, each with a keyed hash over its content and its predecessor's hash."""

from confirm_app.audit.chain import ChainHead, head, lock_chain, record
from confirm_app.audit.seals import delete_sealed, seal_added, sealing, update_sealed

__all__ = ["ChainHead", "delete_sealed", "head", "lock_chain", "record", "seal_added", "sealing", "update_sealed"]
