"""A site with one record of every kind, and a batch in a chosen state."""

import io
import json
import re
import tempfile
from contextlib import ExitStack
from pathlib import Path

from django.db import transaction
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.urls import get_resolver, reverse

from confirm_app.actions import signoff
from confirm_app.actions.batches import create_batch, start_batch
from confirm_app.actions.files import add_files
from confirm_app.actions.libraries import import_library
from confirm_app.actions.marker_sets import create_marker_set
from confirm_app.actions.method_drafts import begin_draft
from confirm_app.actions.notifications import notify
from confirm_app.actions.profiles import create_profile
from confirm_app.actions.rti_database import import_rti_values
from confirm_app.actions.sample_files import attach_to_sample
from confirm_app.actions.tokens import create_token
from confirm_app.engine.markers import alkanes
from confirm_app.models import Batch, Delivery, Verification, Webhook
from confirm_app.simulation import write_batch
from tests.routes.rules import ACCOUNTS, ANALYSTS
from tests.support import batches
from tests.support.users import PASSWORD, make_user

STATES = ["draft", "queued", "failed", "in_review", "submitted", "approved", "amended"]
ABSENT = 999_999


def routes(patterns=None, prefix=""):
    """Each route's name and pattern."""
    for pattern in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(pattern, "url_patterns"):
            yield from routes(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield pattern.name, prefix + str(pattern.pattern)


class World:
    def __init__(self, state):
        self.users = {role: make_user(role) for role in ACCOUNTS}
        self.tokens = {role: create_token(actor=None, user=user, name="Walk") for role, user in self.users.items()}
        self.batch = self._batch_in(state)
        self.sample = self.batch.injections.filter(role="sample").first()
        self.result = self.sample.results.order_by("position").first()
        analyst, version = self.users["analyst"], self.batch.method_version
        notify(self.users.values(), "Look.", self.batch.path)
        self.drafts = {role: begin_draft(actor=self.users[role], definition=version.definition) for role in ANALYSTS}
        entry = b"Name: Simulated\nNum Peaks: 2\n91 999\n65 120\n"
        library, _ = import_library(actor=analyst, name="Library", origin="own", file_name="a.msp", content=entry)
        library.imports.create(file_name="b.msp", sha256=self.sample.sha256, created_by=analyst, error="No library.")
        table = b"analyte,formula,adduct,rti\nCaffeine,C8H10N4O2,[M+H]+,330\n"
        scale, *_ = import_rti_values(actor=analyst, column="C18", marker_set="RTi-P", file_name="a.csv", content=table)
        profile = create_profile(
            actor=self.users["supervisor"], name="P", standard=batches.WADA, changes={"min_snr": 5}
        )
        webhook = Webhook.objects.create(name="Never called", url="http://127.0.0.1/", events=[])
        delivery = Delivery.objects.create(webhook=webhook, message_id="m", type="test", body="{}", state="failed")
        by_folder = {
            "batches": self.batch,
            "injections": self.sample,
            "samples": self.batch.samples.first(),
            "files": self._attached_file(),
            "pairs": None,
            "validations": None,
            "limits": None,
            "exclusions": self.result and self.result.point_exclusions.create(reason="To test.", made_by=analyst),
            "reinjections": None,
            "results": self.result,
            "save": self.batch.results.filter(injection__role="reference").first(),
            "worklists": self.batch.attachments.first(),
            "submissions": self.batch.submissions.last(),
            "reports": self.batch.reports.first(),
            "methods": version.method,
            "versions": version,
            "libraries": library,
            "entries": library.entries.get(),
            "markers": create_marker_set(actor=analyst, name="Alkanes", markers=alkanes(8, 10)),
            "rti": scale,
            "values": scale.measurements.get(),
            "users": make_user("auditor"),
            "password": analyst,
            "verifications": Verification.objects.create(),
            "webhooks": webhook,
            "deliveries": delivery,
        }
        self._by_folder = {folder: record.pk if record else ABSENT for folder, record in by_folder.items()}
        self._by_name = {"key": "spent", "sequence": 1, "position": 0, "number": 1, "kind": "csv"}
        self._by_name |= {"standard_id": batches.WADA, "version_id": profile.pk}
        self._patterns, self._clients = dict(routes()), {}
        for role, user in self.users.items():
            self._clients[role] = Client()
            self._clients[role].force_login(user)

    def address(self, name, role):
        user = self.users.get(role, self.users["analyst"])
        own = {
            "notifications": user.notifications.values_list("pk", flat=True).first() or ABSENT,
            "tokens": self.tokens[user.role][0].pk,
            "drafts": self.drafts.get(role, self.drafts["analyst"]).pk,
        }
        arguments = {
            argument: self._by_name[argument] if argument in self._by_name else (self._by_folder | own)[folder]
            for folder, argument in re.findall(r"(\w*)[/.]?<\w+:(\w+)>", self._patterns[name])
        }
        return reverse(name, kwargs=arguments)

    def request(self, role, method, name, form=None, *, then=lambda: None):
        """Returns the response and what `then` sees, and undoes whatever the request did."""
        client, headers = Client(), {}
        if role != "anonymous" and name.startswith("api_"):
            headers["Authorization"] = f"Bearer {self.tokens[role][1]}"
        elif role != "anonymous":
            client.cookies.load({key: cookie.value for key, cookie in self._clients[role].cookies.items()})
        body, kind = b"" if method == "GET" else encode_multipart(BOUNDARY, form or {}), MULTIPART_CONTENT
        if method == "PATCH":
            body, kind = json.dumps(form), "application/json"
        with transaction.atomic():
            response = client.generic(method, self.address(name, role), body, kind, headers=headers)
            if response.streaming:
                b"".join(response.streaming_content)
            seen = then()
            transaction.set_rollback(True)
        return response, seen

    def _batch_in(self, state):
        analyst, supervisor = self.users["analyst"], self.users["supervisor"]
        with tempfile.TemporaryDirectory() as name, ExitStack() as files:
            folder = Path(name)
            write_batch(folder, samples=1, analytes=2)
            self.other_data = (folder / "reference.mzML").read_bytes().replace(b"simulated", b"Simulated", 1)
            batch = create_batch(actor=analyst, name="Batch", method_version=batches.method_from(analyst, folder))
            paths = [folder / "sequence.csv", *folder.glob("*.mzML")]
            if state == "failed":
                for path in paths[1:]:
                    path.write_bytes(path.read_bytes()[:9000])
            add_files(actor=analyst, batch=batch, uploads=[(p.name, files.enter_context(p.open("rb"))) for p in paths])
        if state != "draft":
            start_batch(actor=analyst, batch=batch)
        if state not in ("draft", "queued"):
            batches.processed(batch)
        if state == "submitted":
            batches.submitted(analyst, batch)
        if state in ("approved", "amended"):
            batches.approved(analyst, supervisor, batch)
        if state == "amended":
            signoff.amend(actor=supervisor, batch=batch, reason="To test.", password=PASSWORD)
        batch = Batch.objects.get(pk=batch.pk)
        assert batch.status == state.replace("amended", "in_review")
        return batch

    def _attached_file(self):
        sample, upload = self.batch.samples.first(), ("custody.txt", io.BytesIO(b"Simulated"))
        return sample and attach_to_sample(actor=self.users["analyst"], sample=sample, upload=upload)

    def data_file(self, name):
        file = io.BytesIO(self.other_data)
        file.name = name
        return file
