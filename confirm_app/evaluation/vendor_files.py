"""Converting the vendors' files that a folder's worklist names, before anything is read."""

import tempfile
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

from msgspec.structs import replace

from confirm_app.conversion.allowance import allowance_from_environment
from confirm_app.conversion.converting import Converted, convert
from confirm_app.conversion.origins import converted_origin, file_hash, origin_of
from confirm_app.conversion.rows import allot
from confirm_app.engine.batch.records import InjectionRecord, Origin
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import SequenceEntry
from confirm_app.evaluation.folder import Plan, Unconverted


@contextmanager
def with_originals_converted(plan: Plan, jobs: int, say: Callable[[str], None]) -> Iterator[Plan]:
    """The converted files last as long as the block. A row without one gets the cause as its error."""
    if not plan.unconverted:
        yield plan
        return
    allowed, stopping = allowance_from_environment(), threading.Event()

    def go_on(files: int, size: int) -> None:
        if stopping.is_set():
            raise CancelledError

    def attempt(original: Unconverted) -> tuple[Converted, Origin] | str:
        parts = original.parts
        try:
            converted = convert(parts, parts.__getitem__, Path(tempfile.mkdtemp(dir=work)), allowed, go_on)
            return converted, converted_origin(origin_of({part: file_hash(parts[part]) for part in parts}), converted)
        except InputError as error:
            return str(error)
        except OSError as error:
            return f"It could not be copied for the converter ({error.strerror})"

    injections, paths, notes = {injection.number: injection for injection in plan.shots}, dict(plan.paths), []
    with tempfile.TemporaryDirectory(prefix="msconfirm-", ignore_cleanup_errors=True) as work:
        threads = ThreadPoolExecutor(jobs)
        try:
            outcomes = zip(plan.unconverted, threads.map(attempt, plan.unconverted), strict=True)
            for done, (original, outcome) in enumerate(outcomes, 1):
                notes += _enter(original, outcome, injections, paths)
                state = "Not converted" if isinstance(outcome, str) else "Converted"
                say(f"[{done}/{len(plan.unconverted)}] {state}: {original.name}")
        finally:
            stopping.set()
            threads.shutdown(cancel_futures=True)
        for note in notes:
            say(note)
        yield Plan(plan.method, list(injections.values()), paths, [*plan.notes, *notes], replaced=plan.replaced)


def _enter(
    original: Unconverted,
    outcome: tuple[Converted, Origin] | str,
    injections: dict[int, InjectionRecord],
    paths: dict[int, Path],
) -> list[str]:
    """Gives the original's rows their files or their errors, and returns notes on what else came out."""
    name, rows = original.name, [injections[number] for number in original.numbers]
    if isinstance(outcome, str):
        injections |= {row.number: replace(row, file=name, error=f"{name}: {outcome}") for row in rows}
        return []
    converted, origin = outcome
    allotment = allot(name, [SequenceEntry(row.order, row.file, row.name, row.role) for row in rows], converted)
    for row, output in zip(rows, allotment.of_rows, strict=True):
        if isinstance(output, str):
            injections[row.number] = replace(row, file=name, error=f"{name}: {output}")
        else:
            injections[row.number], paths[row.number] = replace(row, file=output.name, origin=origin), output.path
    notes = [f"{each.name}, from {name}, is not in the worklist." for each in allotment.unlisted]
    return notes + [f"The converter skipped a sample of {name}: {converted.skipped}"] * bool(converted.skipped)
