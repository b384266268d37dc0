import shutil
import threading
from concurrent.futures import ThreadPoolExecutor
from io import StringIO

import pytest
from django.core.management import call_command
from django.db import connection

from confirm_app import jobs, storage
from confirm_app.models import Batch, Method
from confirm_app.operations.watching import watcher as watching
from tests.support.batches import method_from
from tests.support.lab import simulate
from tests.support.vendor_files import from_instruments, stand_in, true_verdicts, write_parts


class Bench:
    """A watched folder, with a clock that the test moves."""

    def __init__(self, root, actor):
        self.root, self.actor, self.now_s, self.said = root, actor, 0, []
        self.restart()

    def restart(self):
        method = Method.objects.get()
        self.watcher = watching.Watcher(self.root, actor=self.actor, method=method, settle_s=60, say=self.said.append)
        return self.watcher

    def after(self, seconds):
        """Looks now and that much later, and returns the number of batches."""
        self.watcher.look()
        self.now_s += seconds
        self.watcher.look()
        return Batch.objects.count()


@pytest.fixture
def bench(analyst, simulated, tmp_path, monkeypatch):
    method_from(analyst, simulated.folder)
    shutil.copytree(simulated.folder, tmp_path / "Monday")
    bench = Bench(tmp_path, analyst)
    monkeypatch.setattr(watching, "monotonic", lambda: bench.now_s)
    return bench


def test_a_folder_is_taken_when_it_has_come_to_rest(bench, simulated):
    file = bench.root / "Monday" / "sample_002.mzML"
    content = file.read_bytes()
    file.write_bytes(content[:9000])
    assert bench.after(59) == 0
    file.write_bytes(content)
    assert (bench.after(59), bench.after(1)) == (0, 1)
    jobs.run_pending()
    batch = Batch.objects.get()
    found = batch.results.exclude(verdict="").values_list("injection__file_name", "analyte", "verdict")
    assert (batch.name, sorted(map(list, found))) == ("Monday", simulated.verdicts)


@pytest.mark.parametrize(
    ("file", "stand_in", "words"),
    [
        ("sequence.csv", "sequence.bak", "no worklist"),
        ("reference.mzML", "reference.mzML.part", "waiting for reference.mzML"),
    ],
)
def test_it_waits_for_the_worklist_and_every_file(bench, file, stand_in, words):
    folder = bench.root / "Monday"
    (folder / file).rename(folder / stand_in)
    (folder / "reference.raw").write_bytes(b"not yet converted")
    assert (bench.after(60), bench.after(600), len(bench.said)) == (0, 0, 1) and words in bench.said[0]
    (folder / stand_in).rename(folder / file)
    assert (bench.after(60), Batch.objects.get().injections.count()) == (1, 7)


def test_vendors_files_are_taken_once_with_the_files_beside_them(bench, simulated, monkeypatch):
    monkeypatch.setenv("MSCONFIRM_CONVERTER", stand_in())
    shutil.rmtree(bench.root / "Monday")
    parts = from_instruments(simulated.folder)
    scan = {"Day 1.wiff.scan": parts.pop("Day 1.wiff.scan")}
    write_parts(bench.root, parts)
    assert bench.after(60) == 0 and "waiting for Day 1.wiff.scan" in bench.said[-1]
    write_parts(bench.root, scan)
    assert bench.after(60) == 1
    jobs.run_pending()
    batch = Batch.objects.get()
    found = batch.results.exclude(verdict="").values_list("injection__name", "analyte", "verdict")
    assert sorted(map(list, found)) == true_verdicts(simulated)
    for injection in batch.injections.all():  # as a script of the laboratory's own would
        shutil.copy(storage.local_path(injection.sha256), bench.root / injection.file_name)
    assert bench.after(60) == 1 and "changed after it became batch" in bench.said[-1]


def test_once_whatever_happens_to_the_folder(bench):
    assert bench.after(60) == 1
    bench.restart()
    assert (bench.after(60), len(bench.said)) == (1, 1)
    (bench.root / "Monday" / "notes.txt").write_text("Column changed")
    shutil.copytree(bench.root / "Monday", bench.root / "Monday - Copy")
    assert bench.after(60) == 1 and "already in batch" in bench.said[-1]
    with (bench.root / "Monday" / "sample_001.mzML").open("ab") as file:
        file.write(b"\n")
    assert bench.after(60) == 1 and "changed after it became batch" in bench.said[-1]


def test_a_name_can_be_used_again_for_new_data(bench):
    assert bench.after(60) == 1
    simulate(bench.root / "Monday", seed=5)
    assert bench.after(60) == 2


def test_a_file_that_changes_or_is_locked_while_it_is_copied(bench, monkeypatch):
    receive = watching.receive

    def locked(uploads):
        raise PermissionError(13, "The file is in use")

    def written_to(uploads):
        received = receive(uploads)
        (bench.root / "Monday" / "late.txt").write_text("Still running")
        return received

    for trouble in (locked, written_to):
        monkeypatch.setattr(watching, "receive", trouble)
        assert bench.after(60) == 0
    monkeypatch.setattr(watching, "receive", receive)
    assert bench.after(60) == 1


@pytest.mark.django_db(transaction=True)
def test_two_watchers_make_one_batch(bench, monkeypatch):
    watchers, barrier, take = [bench.watcher, bench.restart()], threading.Barrier(2), watching.take_folder

    def take_together(**arguments):
        barrier.wait(120)
        return take(**arguments)

    def look(watcher):
        watcher.look()
        connection.close()

    monkeypatch.setattr(watching, "take_folder", take_together)
    with ThreadPoolExecutor(2) as pool:
        for bench.now_s in (0, 60):
            list(pool.map(look, watchers))
    assert (Batch.objects.count(), len(bench.said)) == (1, 2)


def test_the_command_also_takes_the_watched_folder_itself(bench, monkeypatch):
    monkeypatch.setattr("signal.signal", lambda *_: None)  # Ctrl-C stays pytest's
    shutil.copy(bench.root / "Monday" / "blank_1.mzML", bench.root / "Monday" / "wash.mzML")
    options = ["--user=analyst", "--settle=0", "--once"]
    call_command("watch", bench.root / "Monday", "--method=Method 1", *options, stdout=(said := StringIO()))
    assert f"now batch {Batch.objects.get().pk}. Not in the worklist, and left out: wash.mzML" in said.getvalue()
    with pytest.raises(SystemExit, match="2"):
        call_command("watch", bench.root, "--method=Other", *options, stderr=said)
    assert "no method with the name or id 'Other'" in said.getvalue()
