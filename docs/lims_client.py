"""A client for the MS Confirm API, to copy into a LIMS. It needs `pip install requests standardwebhooks`.

It follows pages, and tries again after a lost connection or status 429.

    client = Client("http://127.0.0.1:8000", token)
    method = client.create_method("Stimulants", "wada-td2023idcr", Path("method.csv"))
    worklist = [
        {"file": "urine_17.mzML", "role": "sample", "sample_id": "A-4471017"},
        {"file": "reference.mzML", "role": "reference"},
    ]
    batch = client.submit("Monday", method, worklist, Path("data"), order="4471")
    print(client.wait(batch)["errors"])

After the approval:

    for result in client.results(batch=batch, role="sample", state="approved"):
        print(result["sample_id"], result["analyte"], result["verdict"])
    Path("report.pdf").write_bytes(client.pdf(batch))
"""

import time
import uuid
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import requests
from requests.adapters import HTTPAdapter, Retry
from standardwebhooks import Webhook


class ApiError(Exception):
    """`problem` is the reply, with `status`, `code`, `detail` and `errors`."""

    def __init__(self, problem: dict[str, Any]) -> None:
        super().__init__(f"{problem['status']}: {problem['detail']}")
        self.problem = problem


class Client:
    def __init__(self, site: str, token: str) -> None:
        self.base = f"{site.rstrip('/')}/api/v1/"
        self.session = requests.Session()
        self.session.headers["Authorization"] = f"Bearer {token}"
        # Every POST carries an Idempotency-Key, so any request can safely be tried again.
        retry = Retry(5, allowed_methods=None, status_forcelist=[429, 502, 503, 504], backoff_factor=1)
        self.session.mount(self.base, HTTPAdapter(max_retries=retry))

    def create_method(self, name: str, standard: str, ions: Path) -> int:
        form = {"name": name, "standard": standard}
        return self._post("methods/", data=form, files={"file": (ions.name, ions.read_bytes())})["id"]

    def submit(self, name: str, method: int, worklist: list[dict[str, str]], folder: Path, order: str) -> int:
        """`order` is the LIMS's own name for the batch. Submitting it again makes no second one."""
        registration = {"name": name, "method": method, "worklist": worklist}
        batch = self._post("batches/", key=order, json=registration)["id"]
        for position, row in enumerate(worklist):
            file = (row["file"], (folder / row["file"]).read_bytes())
            self._post(f"batches/{batch}/files/", key=f"{order}/{position}", files={"files": file})
        self._post(f"batches/{batch}/start/", key=f"{order}/start")
        return batch

    def wait(self, batch: int, timeout_s: float = 3600) -> dict[str, Any]:
        """Returns the batch once the workers have finished with it. Look at its `status` and `errors`."""
        deadline = time.monotonic() + timeout_s
        while (found := self._get(f"batches/{batch}/").json())["status"] in ("queued", "processing"):
            if time.monotonic() > deadline:
                raise TimeoutError(f"Batch {batch} is still {found['status']}. {found['hold_up']}")
            time.sleep(1)
        return found

    def results(self, **filters: Any) -> Iterator[dict[str, Any]]:
        page = self._get("results/", **filters).json()
        yield from page["results"]
        while page["next"]:
            page = self._send("GET", page["next"]).json()
            yield from page["results"]

    def pdf(self, batch: int) -> bytes:
        return self._get(f"batches/{batch}/pdf/").content

    def feed(self, cursor: str = "0") -> tuple[list[dict[str, Any]], str]:
        """The next approvals and amendments, and the cursor to keep for the next call."""
        page = self._get("feed/", cursor=cursor).json()
        return page["results"], page["cursor"]

    def _get(self, path: str, **parameters: Any) -> requests.Response:
        return self._send("GET", self.base + path, params=parameters)

    def _post(self, path: str, key: str = "", **body: Any) -> dict[str, Any]:
        return self._send(
            "POST", self.base + path, headers={"Idempotency-Key": key or str(uuid.uuid4())}, **body
        ).json()

    def _send(self, method: str, url: str, **options: Any) -> requests.Response:
        response = self.session.request(method, url, timeout=600, **options)
        if response.headers.get("Content-Type") == "application/problem+json":
            raise ApiError(response.json())
        response.raise_for_status()
        return response


def read_webhook(secret: str, headers: Mapping[str, str], body: bytes) -> dict[str, Any]:
    """The event. Raises WebhookVerificationError unless the site signed it within the last five minutes."""
    return Webhook(secret).verify(body, dict(headers))
