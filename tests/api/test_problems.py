import pytest
from django.db import OperationalError

from confirm_app.api.routes import batches
from tests.support.api import Api, fields_at_fault


@pytest.mark.parametrize(
    "path", ["/api/", "/api/v2/batches/", "nothing/", "batches/x/", "batches/7/", f"batches/{10**30}/"]
)
def test_not_found(api, path):
    assert fields_at_fault(api.get(path), 404) == []


def test_a_wrong_method_or_content_type(api):
    refused = api.delete("batches/")
    assert fields_at_fault(refused, 405) == [] and "POST" in refused["Allow"]
    assert fields_at_fault(api.post("checks/", "<a/>", content_type="text/xml"), 415) == []
    assert fields_at_fault(api.post("batches/", "x", content_type="multipart/form-data"), 400) == []
    assert fields_at_fault(api.generic("POST", "batches/", headers={"Transfer-Encoding": "chunked"}), 411) == []
    assert api.get("batches/", headers={"Accept": "text/html"}).json() == {"next": None, "results": []}


@pytest.mark.parametrize(
    "body",
    ["{", "[]", "null", "7", '{"name": "a", "name": "b"}', pytest.param("[" * 50_000, id="deep")],
)
def test_a_body_that_is_no_object(api, body):
    assert fields_at_fault(api.post_json("batches/", body), 400)


def test_a_missing_slash_keeps_the_method(api):
    moved = api.post("batches")
    assert (moved.status_code, moved["Location"]) == (308, "/api/v1/batches/")


@pytest.mark.parametrize(
    ("error", "status"), [(KeyError("inner detail"), 500), (OperationalError("inner detail"), 503)]
)
def test_a_crash_is_logged_and_tells_nothing(db, monkeypatch, caplog, error, status):
    def crash():
        raise error

    monkeypatch.setattr(batches, "batches", crash)
    response = Api(raise_request_exception=False).get("batches/")
    assert fields_at_fault(response, status) == [] and "inner detail" not in response.text
    assert "inner detail" in caplog.text and response["X-Request-ID"]
