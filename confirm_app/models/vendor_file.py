"""What an instrument wrote: a file, a folder, or a wiff file with the files beside it."""

from django.db import models


class VendorFile(models.Model):
    """Once its batch is started it never changes: another version of it is another row."""

    batch = models.ForeignKey("Batch", models.PROTECT, related_name="vendor_files")
    name = models.CharField(max_length=255)
    parts = models.JSONField(help_text="The SHA-256 of each of its files, by path.")
    size = models.BigIntegerField()
    progress = models.CharField(max_length=100, blank=True, help_text="What the converter has written so far.")

    def __str__(self) -> str:
        return self.name
