"""Loading the simulated demonstration batch, by the same path as any upload."""

import secrets
from contextlib import ExitStack

from django.db import transaction

from confirm_app import audit, storage
from confirm_app.actions.accounts import create_user
from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine import method as engine
from confirm_app.models import Method, User
from confirm_app.readers.methods import read_analytes
from confirm_app.simulation import write_demo

METHOD_NAME = "Simulated anti-doping confirmation"
BATCH_NAME = "Simulated anti-doping batch"
_ROLES = ("analyst", "supervisor")


def load_demo() -> list[tuple[str, str]]:
    """Loads the batch once, and returns the demonstration's logins with new passwords."""
    logins = [(f"demo-{role}", secrets.token_urlsafe(9)) for role in _ROLES]
    analyst, _ = (_demo_user(name, role, password) for (name, password), role in zip(logins, _ROLES, strict=True))
    if analyst.is_active and Method.named(METHOD_NAME) is None:
        _upload(analyst)
    return logins


@transaction.atomic
def _demo_user(username: str, role: str, password: str) -> User:
    user = User.objects.filter(username=username).first()
    if user is None:
        return create_user(actor=None, username=username, role=role, password=password)
    user.set_password(password)
    user.save(update_fields=["password"])
    audit.record(None, "user.password_set", f"Gave {username} a new password", subject=f"user:{user.pk}")
    return user


@transaction.atomic
def _upload(analyst: User) -> None:
    with storage.scratch_dir() as folder, ExitStack() as files:
        write_demo(folder)
        source = ("method.csv", (folder / "method.csv").read_bytes())
        definition = engine.Method("wada-td2023idcr", read_analytes(source[1], name=source[0]), engine.NEW_SETTINGS)
        version = create_method(actor=analyst, name=METHOD_NAME, definition=definition, source=source)
        paths = [*sorted(folder.glob("*.mzML")), folder / "sequence.csv"]
        upload_batch(
            actor=analyst,
            name=BATCH_NAME,
            method_version=version,
            uploads=[(path.name, files.enter_context(path.open("rb"))) for path in paths],
            simulated=True,
            material_kind="spiked_matrix",
            material_source="simulation",
            material_lot="none (simulated)",
        )
