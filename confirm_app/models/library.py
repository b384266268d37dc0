"""Spectral libraries. Methods and results keep their own copies of entries, so nothing here alters a stored one."""

from typing import Literal, cast

from django.conf import settings
from django.db import models
from django.utils import timezone

from confirm_app.engine.method import LibrarySpectrum, Polarity
from confirm_app.models.result import Revision


class _KeptLibraries(models.Manager["Library"]):
    def get_queryset(self) -> "models.QuerySet[Library]":
        return super().get_queryset().filter(is_removed=False)


class _KeptEntries(models.Manager["LibraryEntry"]):
    def get_queryset(self) -> "models.QuerySet[LibraryEntry]":
        return super().get_queryset().filter(library__is_removed=False)


class Library(models.Model):
    class Origin(models.TextChoices):
        REFERENCE = "reference", "Reference library, measured elsewhere"
        OWN = "own", "The laboratory's own"

    name = models.CharField(max_length=200, unique=True)
    origin = models.CharField(max_length=10, choices=Origin)
    is_removed = models.BooleanField(default=False)  # a worker is still deleting its entries

    including_removed = models.Manager()
    objects = _KeptLibraries()

    class Meta:
        ordering = ["name"]
        verbose_name_plural = "libraries"

    def __str__(self) -> str:
        return self.name

    @property
    def path(self) -> str:
        """For notifications, which workers write without the URL configuration."""
        return f"/libraries/{self.pk}/"


class LibraryEntry(models.Model):
    library = models.ForeignKey(Library, models.CASCADE, related_name="entries")
    name = models.CharField(max_length=200, db_index=True)
    precursor_mz = models.FloatField(null=True, db_index=True)
    formula = models.TextField(blank=True)
    polarity = models.CharField(max_length=8, blank=True)
    inchikey = models.CharField(max_length=27, blank=True)
    cas = models.CharField(max_length=12, blank=True)
    peaks = models.JSONField()  # [m/z, intensity]
    source_name = models.CharField(max_length=255, blank=True)  # the imported file, or the injection's
    source_sha256 = models.CharField(max_length=64, blank=True)
    revision = models.ForeignKey(Revision, models.PROTECT, "+", null=True)  # of the reference that it was saved from
    note = models.TextField(blank=True)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", null=True, db_index=False)
    created_at = models.DateTimeField(default=timezone.now)

    including_removed = models.Manager()
    objects = _KeptEntries()

    class Meta:
        ordering = ["name", "id"]
        verbose_name_plural = "library entries"

    def __str__(self) -> str:
        return self.name

    @property
    def spectrum(self) -> LibrarySpectrum:
        """The copy that a method keeps."""
        return LibrarySpectrum(
            self.name,
            [(mz, intensity) for mz, intensity in self.peaks],
            self.library.name,
            cast(Literal["own", "reference"], self.library.origin),
            self.precursor_mz,
            self.formula or None,
            cast(Polarity | None, self.polarity or None),
            self.inchikey or None,
            self.cas or None,
        )


class LibraryIndex(models.Model):
    """A file that makes a search quick. It covers the library's entries after the previous one's, up to its last."""

    library = models.ForeignKey(Library, models.CASCADE, related_name="indexes")
    last_entry = models.BigIntegerField()
    sha256 = models.CharField(max_length=64)

    class Meta:
        verbose_name_plural = "library indexes"

    def __str__(self) -> str:
        return f"Index of library {self.library_id} up to entry {self.last_entry}"


class LibraryImport(models.Model):
    """A file that a worker is to add. The row goes once that is done, and stays to show why it failed."""

    library = models.ForeignKey(Library, models.CASCADE, related_name="imports")
    file_name = models.CharField(max_length=255)
    sha256 = models.CharField(max_length=64)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, "+", db_index=False)
    total = models.PositiveIntegerField(default=0)  # 0 until the file has been read
    added = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.file_name
