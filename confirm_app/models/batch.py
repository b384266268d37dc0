"""A batch and its injections."""

import msgspec
from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.engine.batch.records import InjectionRecord, Origin
from confirm_app.engine.traces import RunInfo
from confirm_app.models.method import MethodVersion
from confirm_app.models.vendor_file import VendorFile

QUANTITY_FIELDS = ("level", "dilution", "cutoff_factor")  # of an injection


class Batch(models.Model):
    class Status(models.TextChoices):
        DRAFT = "draft"
        QUEUED = "queued"
        PROCESSING = "processing"
        FAILED = "failed"
        IN_REVIEW = "in_review", "In review"
        SUBMITTED = "submitted"
        APPROVED = "approved"

    class Material(models.TextChoices):
        REFERENCE_MATERIAL = "reference_material", "Reference material"
        SPIKED_MATRIX = "spiked_matrix", "Spiked matrix"
        ADMINISTRATION = "administration", "Isolate after an authenticated administration"
        INCUBATION = "incubation", "Isolate from an in-vitro incubation"

    BUSY = (Status.QUEUED, Status.PROCESSING)
    JUDGED = (Status.IN_REVIEW, Status.SUBMITTED, Status.APPROVED)

    name = models.CharField(max_length=200)
    method_version = models.ForeignKey(MethodVersion, models.PROTECT, related_name="batches")
    status = models.CharField(max_length=12, choices=Status, default=Status.DRAFT, db_index=True)
    error = models.TextField(blank=True)
    simulated = models.BooleanField(default=False)
    material_kind = models.CharField(max_length=20, choices=Material, blank=True)
    material_source = models.CharField(max_length=200, blank=True)
    material_lot = models.CharField(max_length=200, blank=True)
    generation = models.PositiveIntegerField(default=0)  # rises when the inputs change, so a late worker can tell
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(default=timezone.now, db_index=True)

    class Meta:
        verbose_name_plural = "batches"

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> str:
        """For notifications, which workers write without the URL configuration."""
        return f"/batches/{self.pk}/"

    @property
    def material_recorded(self) -> bool:
        return bool(self.material_kind and self.material_source and self.material_lot)

    @property
    def injections_and_held(self) -> "models.QuerySet[Injection]":
        return Injection.on_record.filter(batch=self).exclude(presence=Injection.Presence.WITHDRAWN)


class PresentInjections(models.Manager["Injection"]):
    def get_queryset(self) -> models.QuerySet["Injection"]:
        return super().get_queryset().filter(presence="")


class Injection(models.Model):
    class Role(models.TextChoices):
        SAMPLE = "sample"
        REFERENCE = "reference"
        BLANK = "blank"
        NEGATIVE_CONTROL = "negative_control", "Negative control"
        POSITIVE_CONTROL = "positive_control", "Positive control"
        WASH = "wash"

    class Status(models.TextChoices):
        AWAITING = "awaiting", "Awaiting its file"
        UPLOADED = "uploaded"
        QUEUED = "queued"
        PROCESSING = "processing"
        DONE = "done"
        FAILED = "failed"

    class Signoff(models.TextChoices):
        OPEN = "in_review", "In review"
        SUBMITTED = "submitted"
        APPROVED = "approved"

    class Presence(models.TextChoices):
        PRESENT = ""
        HELD = "held"  # added to a started batch as a guessed reference, and not yet confirmed
        WITHDRAWN = "withdrawn"

    PENDING = (Status.QUEUED, Status.PROCESSING)

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="injections")
    number = models.PositiveIntegerField()  # never changes; results name their reference by it
    order = models.PositiveIntegerField()
    file_name = models.CharField(max_length=255)
    name = models.CharField(max_length=255, db_index=True)
    sample_id = models.CharField(max_length=255, blank=True, db_index=True)
    role = models.CharField(max_length=20, choices=Role)
    role_guessed = models.BooleanField(default=False)
    # These three count only in a method with levels.
    level = models.CharField(max_length=200, blank=True, default="", db_default="")
    dilution = models.FloatField(default=1.0, db_default=1.0)
    cutoff_factor = models.FloatField(default=1.0, db_default=1.0)
    sha256 = models.CharField(max_length=64, blank=True)
    size = models.BigIntegerField(default=0)
    status = models.CharField(max_length=12, choices=Status)
    error = models.TextField(blank=True)
    info = models.JSONField(default=dict)
    store_sha256 = models.CharField(max_length=64, blank=True)  # its traces and scans
    measured_with = models.CharField(max_length=64, blank=True)  # digest of all that decided its candidate peaks
    signoff = models.CharField(max_length=12, choices=Signoff, default=Signoff.OPEN)
    presence = models.CharField(max_length=12, choices=Presence, blank=True, default="", db_default="")
    in_worklist = models.BooleanField(default=False, db_default=False)
    # With a vendor's file, `sha256` is that of the converted file, and empty until there is one.
    vendor_file = models.ForeignKey(VendorFile, models.PROTECT, null=True, related_name="injections")
    origin = models.JSONField(null=True)

    objects = PresentInjections()  # also behind `batch.injections`: the others take no part in any result
    on_record = models.Manager["Injection"]()

    class Meta:
        ordering = ["order", "number"]
        constraints = [models.UniqueConstraint(fields=["batch", "number"], name="one_number_a_batch")]

    def __str__(self) -> str:
        return self.name

    @property
    def locked(self) -> bool:
        return self.signoff != self.Signoff.OPEN

    @property
    def has_file(self) -> bool:
        return bool(self.sha256 or self.vendor_file_id)

    @property
    def record(self) -> InjectionRecord:
        # msgspec would write a factor of 1.0 out, and the record would differ from one that an earlier version stored.
        given = [field for field in QUANTITY_FIELDS if getattr(self, field) not in ("", 1)]
        fields = ("number", "order", "name", "role", "sample_id", "sha256", "error", *given)
        values = {field: getattr(self, field) for field in fields}
        origin = msgspec.convert(self.origin, Origin) if self.origin else None
        return InjectionRecord(file=self.file_name, info=msgspec.convert(self.info, RunInfo), origin=origin, **values)

    shot = record  # the released name


class Attachment(models.Model):
    """An uploaded file that is no injection. It is kept, whether or not it was of use."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="attachments")
    name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64)
    is_worklist = models.BooleanField(default=False)
    applied = models.BooleanField(default=False)
    problem = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name


class StoredDetection(models.Model):
    """An analyte's candidate peaks in one injection. Derived from the file, and replaced when it is read again."""

    id = models.BigAutoField(primary_key=True)
    injection = models.ForeignKey(Injection, models.CASCADE, related_name="detections", db_index=False)
    position = models.PositiveIntegerField()
    data = models.BinaryField()
    digest = models.CharField(max_length=32, default="")  # see confirm_app.audit.candidates

    class Meta:
        constraints = [models.UniqueConstraint(fields=["injection", "position"], name="one_detection_an_analyte")]

    def __str__(self) -> str:
        return f"Candidates of analyte {self.position} in injection {self.injection_id}"
