"""Issued reports. Each is drawn once, from what was fixed at its approval."""

from functools import cached_property

import msgspec
from django.db import models

from confirm_app.engine.batch.records import InjectionRecord
from confirm_app.engine.method import Record
from confirm_app.models.batch import Batch, Injection
from confirm_app.models.signoff import Submission


class Basis(Record, frozen=True):
    """A batch at one moment. Revisions and stored files never change, so naming them is enough."""

    batch: int
    batch_name: str
    simulated: bool
    material: tuple[str, str, str]
    method_version: int
    change: int  # the last that counts
    shots: list[InjectionRecord]
    # These three are by injection number.
    stores: dict[int, str]
    signoff: dict[int, str]
    submissions: dict[int, int]  # the one in force, for each injection that is submitted or approved
    checks: list[tuple[str, str, str]]  # of the batch as a whole: topic, status and message
    method_approved: bool = False
    method_retired: bool = False
    links: list[tuple[int, int]] = []  # an injection's number, and the id of a result that it is linked to
    replaced: list[tuple[int, str, str, str]] = []  # an injection's number, the analyte, by which injection, and why


class Issuance(models.Model):
    """What the reports of one approval share."""

    submission = models.OneToOneField(Submission, models.PROTECT, related_name="issuance")
    text = models.TextField()  # the basis as JSON, byte for byte as digested
    chain_head = models.CharField(max_length=90)

    def __str__(self) -> str:
        return f"Reports of submission {self.submission_id}"

    @cached_property
    def basis(self) -> Basis:
        return msgspec.json.decode(self.text, type=Basis)


class Report(models.Model):
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="reports")
    injection = models.ForeignKey(Injection, models.PROTECT, "reports", null=True)  # none: the whole batch
    issuance = models.ForeignKey(Issuance, models.PROTECT, related_name="reports")
    number = models.CharField(max_length=40)
    version = models.PositiveIntegerField()
    issued_at = models.DateTimeField()
    supersedes = models.OneToOneField("self", models.PROTECT, related_name="successor", null=True)
    sha256 = models.CharField(max_length=64, blank=True)  # empty until the PDF is drawn

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["number", "version"], name="one_version_a_report")]

    def __str__(self) -> str:
        return f"{self.number}, version {self.version}"

    @property
    def superseded(self) -> bool:
        return hasattr(self, "successor")

    @property
    def state(self) -> str:
        """ "current", "superseded", or "under_amendment" from the reopening until the next version is issued."""
        if self.superseded:
            return "superseded"
        covered = [self.injection] if self.injection else self.batch.injections.all()
        return "current" if all(i.signoff == Injection.Signoff.APPROVED for i in covered) else "under_amendment"

    @property
    def file_name(self) -> str:
        state = self.state
        return f"{self.number}_v{self.version}{'' if state == 'current' else '_' + state.upper()}.pdf"


def report_number(batch_id: int, injection_number: int | None = None) -> str:
    return f"R{batch_id:06d}" + ("" if injection_number is None else f"-{injection_number:03d}")
