"""Several processes reach a new site at the same moment."""

import multiprocessing
import os
import sqlite3
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from queue import Empty

import pytest
from kombu import Connection

from labsite import broker
from labsite.settings import environment
from tests.support import lab

pytestmark = pytest.mark.slow

RIVALS, ROUNDS = 4, 12


def race(step, folder):
    """What `step(folder, round)` returns, by round, in processes that are let loose together in each round."""
    if sys.platform != "linux":
        pytest.skip("the rivals are forked")
    context = multiprocessing.get_context("fork")
    gate, answers = context.Barrier(RIVALS), context.Queue()

    def rival():
        for number in range(ROUNDS):
            gate.wait(60)
            try:
                answers.put((number, step(folder, number)))
            except Exception as error:
                answers.put((number, repr(error)))

    for _ in range(RIVALS):
        context.Process(target=rival, daemon=True).start()
    given = [answers.get(timeout=60) for _ in range(RIVALS * ROUNDS)]
    return [[answer for number, answer in given if number == wanted] for wanted in range(ROUNDS)]


def connect(path):
    return Connection(transport=broker.Transport, transport_options={"path": str(path)})


def rows(path):
    with closing(sqlite3.connect(path)) as database:
        tables = database.execute("SELECT name FROM sqlite_master WHERE type = 'table' AND name NOT LIKE 'sqlite%'")
        return sum(database.execute(f"SELECT count(*) FROM {name}").fetchone()[0] for (name,) in tables.fetchall())


def test_a_new_broker_delivers_each_message_once_and_keeps_none(tmp_path):
    def send_one_and_take_all(folder, number):
        taken = []
        with connect(folder / f"{number}.sqlite3") as connection, connection.SimpleQueue("work", no_ack=True) as queue:
            queue.put(os.getpid())
            with suppress(Empty):
                while True:
                    taken.append(queue.get_nowait().payload)
        return taken

    for number, answers in enumerate(race(send_one_and_take_all, tmp_path)):
        assert all(isinstance(answer, list) for answer in answers), answers
        taken = [message for answer in answers for message in answer]
        assert (len(taken), len(set(taken)), rows(tmp_path / f"{number}.sqlite3")) == (RIVALS, RIVALS, 0)


def test_messages_do_not_pile_up_while_nobody_listens(tmp_path, monkeypatch):
    monkeypatch.setattr(broker, "MOST_KEPT", 3)
    path = tmp_path / "broker.sqlite3"
    with closing(sqlite3.connect(path)) as earlier:
        earlier.executescript("CREATE TABLE kombu_message (payload); INSERT INTO kombu_message VALUES ('delivered')")
    with connect(path) as connection, connection.SimpleQueue("work", no_ack=True) as queue:
        for number in range(10):
            queue.put(number)
        assert (rows(path), queue.get_nowait().payload) == (3, 7)


def test_all_get_the_same_new_key(tmp_path):
    rounds = race(lambda folder, number: environment.key("NOT_SET", folder / f"{number}.key"), tmp_path)
    assert rounds == [[(tmp_path / f"{number}.key").read_text().strip()] * RIVALS for number in range(ROUNDS)]


def test_a_start_that_is_killed_leaves_no_half_key(tmp_path, monkeypatch):
    with monkeypatch.context() as patch, pytest.raises(SystemExit):
        patch.setattr(environment.secrets, "token_urlsafe", sys.exit)
        environment.key("NOT_SET", tmp_path / "audit.key")
    assert len(environment.key("NOT_SET", tmp_path / "audit.key")) >= environment.SHORTEST_KEY


@pytest.mark.parametrize("database", ["sqlite", "postgresql"])
def test_commands_set_up_one_database_together(new_site, request, database):
    url = {"DATABASE_URL": request.getfixturevalue("postgresql").new_database()} if database == "postgresql" else {}
    site = new_site(**url)
    commands = [["migrate"], ["migrate"], ["migrate"] if url else ["create_user", "first", "--role", "lims"]]
    with ThreadPoolExecutor() as pool:
        outputs = [done.stdout for done in pool.map(lambda command: site.manage(*command), commands)]
    assert "".join(outputs).count("Applying confirm_app.0001") <= 1
    assert not (site.data / "before-upgrade").exists()
    site.manage("verify_audit")


def test_a_worker_whose_consumer_dies_at_start_does_the_batch(new_site, simulated):
    site = new_site()
    site.manage("migrate")
    with connect(site.data / "broker.sqlite3") as connection:
        connection.default_channel.queue_declare("msconfirm")
    with closing(sqlite3.connect(site.data / "broker.sqlite3")) as database, database:
        database.execute("INSERT INTO messages (queue, payload) VALUES ('msconfirm', 'half a mess')")
    worker = site.spawn("worker")
    worker.wait_until(lambda: "lost its connection to the broker" in worker.output, "the consumer to die")
    lab.assert_judged_once(site, lab.upload(site, simulated), simulated)
    worker.wait_until(lambda: rows(site.data / "broker.sqlite3") == 0, "the worker to listen again")
