import sys
from datetime import timedelta
from types import ModuleType

import pytest
from django.utils import timezone

from confirm_app import jobs
from confirm_app.models import Job


@pytest.fixture
def handler(db, monkeypatch):
    module = ModuleType("confirm_app.example_job")
    module.QUEUE, module.ran, module.given_up = "bulk", [], []

    def run(job):
        module.ran.append(job.subject_id)
        jobs.complete(job)

    module.run = run
    module.give_up = lambda job, cause: module.given_up.append((job.subject_id, cause))
    monkeypatch.setitem(sys.modules, module.__name__, module)
    return module


@pytest.fixture
def expire_leases():
    return lambda: Job.objects.update(lease_ends=timezone.now() - timedelta(seconds=1))
