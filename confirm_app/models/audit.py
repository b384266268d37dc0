"""The audit trail's one table. Write to it through `confirm_app.audit.record`."""

import json
from typing import Any

from django.conf import settings
from django.db import models


class AuditEvent(models.Model):
    append_only = True  # see confirm_app.audit.triggers

    sequence = models.BigIntegerField(primary_key=True)
    at = models.DateTimeField(db_index=True)
    actor = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    # The actor as they were then.
    actor_login = models.TextField(blank=True)
    actor_name = models.TextField(blank=True)
    actor_role = models.TextField(blank=True)
    token = models.TextField(blank=True)

    action = models.CharField(max_length=100, db_index=True)
    summary = models.TextField()
    batch_id = models.BigIntegerField(null=True, db_index=True)
    subject = models.CharField(max_length=200, blank=True, db_index=True)
    # Text, since a JSON column rewrites numbers and key order, and the hash would not survive that.
    before_json = models.TextField(blank=True)
    after_json = models.TextField(blank=True)
    why = models.TextField(blank=True)

    previous_hash = models.CharField(max_length=64)
    hash = models.CharField(max_length=64)

    class Meta:
        ordering = ["sequence"]

    def __str__(self) -> str:
        return f"{self.sequence}: {self.summary}"

    @property
    def before(self) -> Any:
        return json.loads(self.before_json) if self.before_json else None

    @property
    def after(self) -> Any:
        return json.loads(self.after_json) if self.after_json else None

    @property
    def who(self) -> str:
        if not self.actor_login:
            return "Not logged in" if self.action == "login.failed" else "System"
        return self.actor_login if self.actor_name == self.actor_login else f"{self.actor_name} ({self.actor_login})"
