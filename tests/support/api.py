"""Calling the API in the test's own process."""

import io

from django.test import Client

from confirm_app.actions.tokens import create_token
from tests.support.users import make_user

WADA = "wada-td2023idcr"


class Api(Client):
    """Takes paths below /api/v1/, and sends a new token of the user."""

    def __init__(self, user=None, scopes=None, **options):
        self.user = user or make_user("lims")
        self.token, self.secret = create_token(actor=None, user=self.user, name="Bench LIMS", scopes=scopes)
        super().__init__(headers={"Authorization": f"Bearer {self.secret}"}, **options)

    def generic(self, method, path, *arguments, **options):
        path = path if path.startswith(("/", "http")) else f"/api/v1/{path}"
        return super().generic(method, path, *arguments, **options)

    def post_json(self, path, body, **options):
        return self.post(path, body, content_type="application/json", **options)

    def read(self, path, **query):
        response = self.get(path, query)
        assert response.status_code == 200, response.text
        return response.json()

    def every(self, path, **query):
        """The entries of all pages."""
        page = self.read(path, **query)
        entries = page["results"]
        while page["next"]:
            page = self.read(page["next"])
            entries += page["results"]
        return entries

    def add_method(self, folder, name="Simulated", **form):
        return self.post("methods/", {"name": name, "standard": WADA, "file": copy_of(folder / "method.csv"), **form})


def file_of(name, content):
    file = io.BytesIO(content)
    file.name = name
    return file


def copy_of(path):
    return file_of(path.name, path.read_bytes())


def batch_files(folder):
    return [copy_of(path) for path in (folder / "sequence.csv", *sorted(folder.glob("*.mzML")))]


def fields_at_fault(response, status):
    """Checks that the response is a problem with this status."""
    assert (response.status_code, response.headers["Content-Type"]) == (status, "application/problem+json"), (
        response.text
    )
    problem = response.json()
    assert problem["status"] == status and problem["type"] and problem["title"] and problem["detail"]
    return [error["field"] for error in problem["errors"]]


def verdicts_of(results):
    return sorted([result["file"], result["analyte"], result["verdict"]] for result in results if result["verdict"])
