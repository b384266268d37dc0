"""What the package of one sample holds beside its batches, each of which lies in a folder like a batch's package."""

from collections.abc import Collection, Iterable

from msgspec.structs import replace

from confirm_app.engine.conclusions import SignedSample
from confirm_app.engine.method import Record
from confirm_app.evidence.contents import portable

README_SOURCE = "README_sample.txt"
SAMPLE = "sample.json"
DOCUMENTATION = "documentation.pdf"


class AttachedFile(Record, frozen=True):
    id: int
    name: str
    description: str
    sha256: str
    size: int
    by: str
    at: str
    withheld: str = ""  # why the package has only its hash

    @property
    def path(self) -> str:
        return f"attached/{self.id}_{portable(self.name)}"


class SampleRecord(Record, frozen=True):
    number: str
    version: int | None  # none: a draft
    state: str
    letter: str  # A or B, if it is one of a pair
    record: SignedSample
    attached: list[AttachedFile]


def cut_to(samples: Iterable[SignedSample], ids: Collection[int]) -> list[SignedSample]:
    """Those that were signed with any of these injections, less the injections that are now another sample's."""
    return [
        replace(
            sample,
            members=[each for each in sample.members if each.id in ids],
            reinjections=[each for each in sample.reinjections if each.injection in ids and each.replaces in ids],
            conclusions=[
                replace(each, contributions=[result for result in each.contributions if result.injection in ids])
                for each in sample.conclusions
            ],
        )
        for sample in samples
        if any(each.id in ids for each in sample.members)
    ]


def batch_folder(batch: int) -> str:
    return f"batches/{batch}/"
