"""Changing the keys that are kept in the data folder."""

import secrets

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from confirm_app import audit
from confirm_app.actions.guards import checked_text
from confirm_app.audit.signing_keys import adopt, adoptions, server_key
from confirm_app.errors import Refused
from confirm_app.operations.private_files import create_private
from labsite.settings import environment


def keep_key(variable: str, name: str, key: bytes) -> None:
    """Does nothing where the variable gives the key."""
    path = settings.DATA_DIR / name
    if environment.text(variable) or path.read_bytes().strip() == key:
        return
    # The key that was there may belong to a database that this folder was used with before.
    path.replace(path.with_name(f"{name}.before-{timezone.now():%Y%m%dT%H%M%S%f}"))
    with create_private(path) as file:
        file.write(key + b"\n")


@transaction.atomic
def replace_signing_key(why: str) -> str:
    """Returns the new fingerprint. A key from the environment cannot be made here, so it must already be a new one."""
    why = checked_text(why, "reason", required=True)
    audit.lock_chain()
    if not environment.text("MSCONFIRM_SIGNING_KEY"):
        settings.SIGNING_KEY = secrets.token_urlsafe(48).encode()
    key = server_key()
    if key.fingerprint in [event.after["fingerprint"] for event in adoptions()]:
        raise Refused("The laboratory has already used the key in MSCONFIRM_SIGNING_KEY. Set it to a new one first.")
    adopt(key, why)
    keep_key("MSCONFIRM_SIGNING_KEY", "signing.key", settings.SIGNING_KEY)
    return key.fingerprint
