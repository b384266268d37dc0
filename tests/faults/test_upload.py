import socket

import pytest
import requests

from tests.support import lab
from tests.support.processes import listening

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("server", ["waitress", "gunicorn"])
def test_an_upload_breaks_off(new_site, simulated, server):
    site = new_site()
    if server == "waitress":
        site.start()
    else:  # it hands the body on as it arrives, so Django sees the break
        pytest.importorskip("gunicorn", reason="gunicorn does not run on Windows")
        site.manage("migrate")
        site.spawn("worker")
        site.spawn_gunicorn().wait_until(lambda: listening(site.port), "gunicorn listening")
    api = site.api()
    method_id = lab.post_method(api, simulated)
    files = [("files", (path.name, path.read_bytes())) for path in sorted(simulated.folder.glob("*.mzML"))]
    form = {"name": "Broken off", "method": method_id}
    request = api.prepare_request(requests.Request("POST", f"{site.url}/api/v1/batches/", data=form, files=files))
    head = "".join(f"{name}: {value}\r\n" for name, value in request.headers.items())

    with socket.create_connection(("127.0.0.1", site.port), timeout=120) as connection:
        connection.sendall(f"POST {request.path_url} HTTP/1.1\r\nHost: 127.0.0.1\r\n{head}\r\n".encode())
        connection.sendall(request.body[: len(request.body) * 2 // 3])
        connection.shutdown(socket.SHUT_WR)
        assert not connection.recv(100).startswith(b"HTTP/1.1 2")

    batch_id = lab.post_batch(api, simulated, method_id).json()["id"]
    lab.assert_judged_once(site, batch_id, simulated)
    assert site.python("from confirm_app.models import Batch; result = Batch.objects.count()") == 1
    assert [*site.data.glob("tmp/*"), *site.data.glob("files/incoming/*")] == []
