"""Which key signs the laboratory's evidence packages. The trail names it, so that all servers use the same one."""

import math

from django.conf import settings
from django.db import transaction

from confirm_app.audit.chain import is_intact, lock_chain, record
from confirm_app.errors import Refused
from confirm_app.evidence.signing import SigningKey
from confirm_app.models import AuditEvent

_ADOPTED = "signing_key.adopted"
OTHER_KEY = (
    "This server's signing key is not the laboratory's, so it cannot export evidence packages. "
    "Set MSCONFIRM_SIGNING_KEY to the site's key, or put its signing.key into the data folder, and start it again. "
    "If the key is lost, run “msconfirm replace_signing_key”."
)


def adoptions() -> list[AuditEvent]:
    """The key in use first. Each event has the key's `fingerprint`."""
    return list(filter(is_intact, AuditEvent.objects.filter(action=_ADOPTED).reverse()))


def server_key() -> SigningKey:
    return SigningKey(settings.SIGNING_KEY)


def has_other_key() -> bool:
    return any(event.after["fingerprint"] != server_key().fingerprint for event in adoptions()[:1])


def laboratory_fingerprint(at_event: float = math.inf) -> str:
    """Now, or as of that audit event. The first server that needs one makes its key the laboratory's."""
    if not (known := adoptions()):
        with transaction.atomic():
            lock_chain()
            known = adoptions() or [adopt(server_key())]
    return str(next((event for event in known if event.sequence <= at_event), known[-1]).after["fingerprint"])


def laboratory_key() -> SigningKey:
    key = server_key()
    if key.fingerprint != laboratory_fingerprint():
        raise Refused(OTHER_KEY)
    return key


def adopt(key: SigningKey, why: str = "") -> AuditEvent:
    before = next((event.after for event in adoptions()), None)
    summary = f"{'Replaced' if before else 'Began to use'} the key that signs evidence packages"
    return record(None, _ADOPTED, summary, before=before, after={"fingerprint": key.fingerprint}, why=why)
