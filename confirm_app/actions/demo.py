"""Loading the simulated demonstration batches, by the same path as any upload."""

import secrets
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from django.db import transaction

from confirm_app import audit, storage
from confirm_app.actions.accounts import create_user
from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.engine import method as engine
from confirm_app.models import Method, User
from confirm_app.readers.methods import read_analytes, read_levels
from confirm_app.simulation import write_demo
from confirm_app.simulation.assay import write_assay

METHOD_NAME = "Simulated anti-doping confirmation"
BATCH_NAME = "Simulated anti-doping batch"
_BATCHES: list[tuple[str, str, Callable[[Path], object]]] = [
    (METHOD_NAME, BATCH_NAME, write_demo),
    ("Simulated drugs in urine, with cut-offs", "Simulated quantitative batch", write_assay),
]
_ROLES = ("analyst", "supervisor")


def load_demo() -> list[tuple[str, str]]:
    """Loads the batches once, and returns the demonstration's logins with new passwords."""
    logins = [(f"demo-{role}", secrets.token_urlsafe(9)) for role in _ROLES]
    analyst, _ = (_demo_user(name, role, password) for (name, password), role in zip(logins, _ROLES, strict=True))
    for method_name, batch_name, write in _BATCHES:
        if analyst.is_active and Method.named(method_name) is None:
            _upload(analyst, method_name, batch_name, write)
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
def _upload(analyst: User, method_name: str, batch_name: str, write: Callable[[Path], object]) -> None:
    with storage.scratch_dir() as folder, ExitStack() as files:
        write(folder)
        source = ("method.csv", (folder / "method.csv").read_bytes())
        analytes, levels_file = read_analytes(source[1], name=source[0]), folder / "levels.csv"
        levels, analytes = read_levels(levels_file, analytes) if levels_file.exists() else ([], analytes)
        definition = engine.Method("wada-td2023idcr", analytes, engine.NEW_SETTINGS, levels=levels)
        version = create_method(actor=analyst, name=method_name, definition=definition, source=source)
        paths = [*sorted(folder.glob("*.mzML")), folder / "sequence.csv"]
        upload_batch(
            actor=analyst,
            name=batch_name,
            method_version=version,
            uploads=[(path.name, files.enter_context(path.open("rb"))) for path in paths],
            simulated=True,
            material_kind="spiked_matrix",
            material_source="simulation",
            material_lot="none (simulated)",
        )
