"""docker-compose.yml without Docker: its own commands and environment, on loopback."""

import os
import re
import subprocess

import yaml

from tests.support.processes import PATIENCE_S, ROOT, Service, wait_until

FILE = ROOT / "docker-compose.yml"


def services():
    return yaml.safe_load(FILE.read_text("utf-8"))["services"]


class Stack:
    def __init__(self, folder, programs, dot_env, places):
        """`programs` stands for the image's PATH. `places` maps what a container has to what this machine has."""
        self.folder, self.programs, self.dot_env, self.places = folder, programs, dot_env, places
        self.running = []

    def localized(self, text):
        text = re.sub(r"\$\{(\w+):\?[^}]*\}", lambda match: self.dot_env[match[1]], text)
        return re.sub("|".join(map(re.escape, self.places)), lambda match: str(self.places[match[0]]), text)

    def options(self, name):
        service = services()[name]
        environment = {key: self.localized(value) for key, value in service.get("environment", {}).items()}
        dot_env = self.dot_env if "env_file" in service else {}
        path = f"{self.programs}{os.pathsep}{os.environ['PATH']}"
        return {"cwd": self.folder, "env": {"PATH": path, "HOME": str(self.folder), **dot_env, **environment}}

    def run(self, name, *command, stdin=""):
        """As `docker compose run` does."""
        command = [self.localized(part) for part in command or services()[name]["command"]]
        return subprocess.run(
            command, input=stdin, capture_output=True, text=True, timeout=PATIENCE_S, **self.options(name)
        )

    def up(self, name, *more):
        command = [self.localized(part) for part in (*services()[name]["command"], *more)]
        service = Service(command, self.folder / f"{name}-{len(self.running)}.log", **self.options(name))
        self.running.append(service)
        service.wait_until(lambda: self.healthy(name), f"{name} being healthy")
        return service

    def healthy(self, name):
        return self.run(name, *services()[name]["healthcheck"]["test"][1:]).returncode == 0

    def stop(self, service):
        """As `docker compose stop` does. Returns the exit status."""
        service.process.terminate()
        wait_until(lambda: service.process.poll() is not None, "the service to stop")
        return service.process.returncode

    def down(self):
        for service in self.running:
            service.kill()
            print(service.output)
