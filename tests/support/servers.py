"""Redis, PostgreSQL and an S3 server on loopback, each with its own folder and port."""

import os
import secrets
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path

import psycopg
import redis

from tests.support.processes import Service, free_port, listening, missing, program


class Redis:
    def __init__(self, folder, password=""):
        self.program = program("redis-server", "apt install redis-server, or brew install redis")
        self.folder, self.port, self.password = folder, free_port(), password or secrets.token_hex(8)
        self.url = f"redis://:{self.password}@127.0.0.1:{self.port}/0"
        self.client = redis.Redis.from_url(self.url)

    def start(self, tls=None):
        """`tls` is the files of a certificate and its key."""
        options = [
            "--bind",
            "127.0.0.1",
            "--port",
            0 if tls else self.port,
            "--save",
            "",
            "--requirepass",
            self.password,
        ]
        if tls:
            options += ["--tls-port", self.port, "--tls-auth-clients", "no"]
            options += ["--tls-cert-file", tls[0], "--tls-key-file", tls[1]]
        self.service = Service([self.program, *options], self.folder / "redis.log", cwd=self.folder)
        self.service.wait_until(lambda: listening(self.port), "Redis listening")
        return self

    def stop(self):
        self.service.kill()


class PostgreSQL:
    def __init__(self):
        self.programs = self._find_programs()
        self.port, self.password = free_port(), secrets.token_hex(8)
        self.folder = Path(tempfile.mkdtemp(prefix="msconfirm-postgresql-"))
        self.as_user = {"cwd": self.folder}
        (self.folder / "password").write_text(self.password)
        if os.name != "nt" and os.geteuid() == 0:  # PostgreSQL refuses to run as root
            shutil.chown(self.folder, "nobody")
            shutil.chown(self.folder / "password", "nobody")
            self.as_user["user"] = "nobody"
        options = ["-U", "msconfirm", "--pwfile=password", "-A", "password", "-E", "UTF8", "--no-locale", "--no-sync"]
        subprocess.run(
            [self.programs / "initdb", "-D", "data", *options], check=True, capture_output=True, **self.as_user
        )

    @staticmethod
    def _find_programs():
        found = shutil.which("initdb") or max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
        return (
            Path(found or missing("PostgreSQL", "apt install postgresql, or brew install postgresql")).resolve().parent
        )

    def start(self):
        options = ["-h", "127.0.0.1", "-p", self.port, "-c", "unix_socket_directories=", "-c", "fsync=off"]
        command = [self.programs / "postgres", "-D", "data", *options]
        self.service = Service(command, self.folder / "postgresql.log", **self.as_user)
        self.service.wait_until(self._answers, "PostgreSQL answering")
        return self

    def stop(self):
        """Breaks off every connection and open transaction; the next start has to recover."""
        if self.service.process.poll() is None:
            self.service.process.send_signal(getattr(signal, "SIGQUIT", signal.SIGTERM))
            self.service.process.wait()

    def remove(self):
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def url(self, database="postgres"):
        return f"postgresql://msconfirm:{self.password}@127.0.0.1:{self.port}/{database}"

    def new_database(self):
        """Returns its URL."""
        name = f"site_{secrets.token_hex(4)}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name}")
        return self.url(name)

    def _answers(self):
        try:
            psycopg.connect(self.url()).close()
        except psycopg.OperationalError:
            return False
        return True


class S3:
    KEY = "for-tests-only"

    def __init__(self, folder):
        self.folder, self.port = folder, free_port()
        self.endpoint = f"http://127.0.0.1:{self.port}"

    def start(self):
        import boto3

        command = [sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", self.port]
        self.service = Service(command, self.folder / "s3.log")
        self.service.wait_until(lambda: listening(self.port), "the S3 server listening")
        self.client = boto3.client(
            "s3", "us-east-1", endpoint_url=self.endpoint, aws_access_key_id=self.KEY, aws_secret_access_key=self.KEY
        )
        return self

    def stop(self):
        self.service.kill()

    def new_bucket(self):
        """Returns the settings that use it, without their MSCONFIRM_ prefix."""
        name = f"files-{secrets.token_hex(4)}"
        self.client.create_bucket(Bucket=name)
        return {"S3_BUCKET": name, "S3_ENDPOINT": self.endpoint, "S3_ACCESS_KEY": self.KEY, "S3_SECRET_KEY": self.KEY}
