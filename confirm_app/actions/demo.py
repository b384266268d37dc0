"""Loading the simulated demonstration batches, by the same path as any upload."""

import secrets
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from django.db import transaction

from confirm_app import audit, storage
from confirm_app.actions.accounts import create_user
from confirm_app.actions.files import upload_batch
from confirm_app.actions.methods import create_method
from confirm_app.actions.pairing import pair_samples
from confirm_app.engine import method as engine
from confirm_app.models import Batch, Method, MethodVersion, User
from confirm_app.readers.methods import read_analytes, read_levels
from confirm_app.simulation import write_demo
from confirm_app.simulation.assay import write_assay
from confirm_app.simulation.confirmation import A_SAMPLE, B_SAMPLE, write_a_confirmation, write_b_confirmation
from confirm_app.simulation.history import RUNS, lot_of, write_history

METHOD_NAME = "Simulated anti-doping confirmation"
BATCH_NAME = "Simulated anti-doping batch"
CONFIRMATION_METHOD = "Simulated confirmation of morphine and amphetamine"
HISTORY_METHOD = "Simulated history of morphine and amphetamine"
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
    if analyst.is_active and Method.named(CONFIRMATION_METHOD) is None:
        _upload_confirmation(analyst)
    if analyst.is_active and Method.named(HISTORY_METHOD) is None:
        _upload_history(analyst)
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
def _upload_confirmation(analyst: User) -> None:
    """The A and the B sample lie in two batches of one method."""
    of_a = _upload(analyst, CONFIRMATION_METHOD, "Simulated confirmation, A sample", write_a_confirmation)
    of_b = _upload(analyst, CONFIRMATION_METHOD, "Simulated confirmation, B sample", write_b_confirmation)
    pair_samples(actor=analyst, a=of_a.samples.get(sample_id=A_SAMPLE), b=of_b.samples.get(sample_id=B_SAMPLE))


@transaction.atomic
def _upload_history(analyst: User) -> None:
    for run in range(RUNS):
        _upload(analyst, HISTORY_METHOD, f"Simulated week {run + 1}", partial(write_history, run=run), lot_of(run))


@transaction.atomic
def _upload(
    analyst: User, method_name: str, batch_name: str, write: Callable[[Path], object], lot: str = "none (simulated)"
) -> Batch:
    with storage.scratch_dir() as folder, ExitStack() as files:
        write(folder)
        paths = [*sorted(folder.glob("*.mzML")), folder / "sequence.csv"]
        method = Method.named(method_name)
        return upload_batch(
            actor=analyst,
            name=batch_name,
            method_version=method.versions.get(number=1) if method else _import_method(analyst, method_name, folder),
            uploads=[(path.name, files.enter_context(path.open("rb"))) for path in paths],
            simulated=True,
            material_kind="spiked_matrix",
            material_source="simulation",
            material_lot=lot,
        )


def _import_method(analyst: User, name: str, folder: Path) -> MethodVersion:
    source = ("method.csv", (folder / "method.csv").read_bytes())
    analytes, levels_file = read_analytes(source[1], name=source[0]), folder / "levels.csv"
    levels, analytes = read_levels(levels_file, analytes) if levels_file.exists() else ([], analytes)
    definition = engine.Method("wada-td2023idcr", analytes, engine.NEW_SETTINGS, levels=levels)
    return create_method(actor=analyst, name=name, definition=definition, source=source)
