"""How an analyst likes the chromatograms drawn."""

from typing import NamedTuple

CHOICES = {
    "layout": ("overlay", "mirror"),
    "ions": ("all", "each"),
    "scale": ("scaled", "absolute"),
    "span": ("peak", "whole"),
}


class View(NamedTuple):
    layout: str = "overlay"
    ions: str = "all"
    scale: str = "scaled"
    span: str = "peak"

    @classmethod
    def parse(cls, text: str) -> "View":
        """From words such as "mirror-each". What they leave open has its default."""
        words = text.split("-")
        return cls(*(second if second in words else first for first, second in CHOICES.values()))

    def __str__(self) -> str:
        return "-".join(self)
