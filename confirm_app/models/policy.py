"""What the administrator has decided for the whole site."""

from django.db import models


class SitePolicy(models.Model):
    """At most one row. A new site has none, and so follows the defaults."""

    approved_methods_only = models.BooleanField(default=True)

    class Meta:
        verbose_name_plural = "site policies"

    def __str__(self) -> str:
        return "The site's policy"

    @classmethod
    def current(cls) -> "SitePolicy":
        return cls.objects.first() or cls()
