"""What an evidence package holds, and where. A change that older packages would not survive raises FORMAT."""

import re
from typing import Any

from confirm_app.engine.batch.records import Decision, InjectionRecord
from confirm_app.engine.measurement import UnlistedPeak
from confirm_app.engine.method import Method, Record
from confirm_app.engine.standards import get_standard

FORMAT = 2
SAMPLE_FORMAT = 3  # of one sample's package, which earlier versions must refuse
FIRST_SIGNED_FORMAT = 2

README = "README.txt"
MANIFEST = "manifest.json"
MANIFEST_SIGNATURE = "manifest.sig"
PUBLIC_KEY = "signer.pem"
BATCH = "batch.json"
METHOD = "method.json"
CRITERIA = "criteria.json"
DECISIONS = "decisions.json"
WITHDRAWN = "withdrawn.json"
WITHHELD = "withheld.json"
SIGNATURES = "signatures.json"
AUDIT = "audit.jsonl"
TABLE = "results.csv"
EARLIER_RESULTS = "earlier/results.jsonl"
SOURCES = "sources/"

_NAME_LENGTH = 100


class ManifestEntry(Record, frozen=True):
    sha256: str
    size: int


class PackagedReport(Record, frozen=True):
    path: str
    number: str
    version: int | None  # none: a draft
    state: str  # current, superseded, under_amendment or draft


class Software(Record, frozen=True):
    exported_with: str
    results_made_with: list[str]
    libraries: dict[str, str]


class Manifest(Record, frozen=True):
    format: int
    laboratory: str
    created_at: str
    created_by: str
    chain_head: str
    software: Software
    reports: list[PackagedReport]
    files: dict[str, ManifestEntry]  # every file but this one and its signature


class BatchRecord(Record, frozen=True):
    id: int
    name: str
    simulated: bool
    method: str
    method_digest: str
    material: tuple[str, str, str]
    material_recorded: bool
    shots: list[InjectionRecord]
    # These two are by injection number.
    signoff: dict[int, str] = {}
    submissions: dict[int, int] = {}


class Correction(Record, frozen=True):
    change: int
    by: str
    at: str
    why: str


class Link(Record, frozen=True):
    """Where a linked result came from. The folder is laid out like the top one, with fewer files."""

    folder: str
    injection: int
    analyte: str


class Decided(Record, frozen=True):
    injection: int
    analyte: str
    decision: Decision | None  # none: all was taken back
    corrections: list[Correction] = []
    links: list[Link] = []  # one for each of the decision's linked results


class Withdrawn(Record, frozen=True):
    """An injection that was taken out of the batch. From `injection` on, it repeats the values of its audit event."""

    by: str
    at: str
    why: str
    injection: int
    name: str
    role: str
    file: str
    sha256: str
    judged_as: str
    showed: dict[str, list[str]]

    @property
    def path(self) -> str:
        return f"withdrawn/{self.injection:03d}_{portable(self.file)}"


class Withheld(Record, frozen=True):
    """What a batch's folder in a sample's package lacks."""

    injections: list[int]  # of these there are only the role and the place in the order
    files: dict[str, str]  # why there is only the hash, by that SHA-256
    # Of a reference without its file: the peaks on transitions that the method lacks, by the analyte's position.
    unlisted: dict[int, dict[int, list[UnlistedPeak]]]
    excerpts: list[int]  # the submissions of which only a part is given
    masked_results: list[str]  # by their digests here, which are therefore not those that were signed
    masked_method: bool = False


class Signed(Record, frozen=True):
    submission: int
    state: str
    digest: str
    approvals_needed: int
    signatures: list[dict[str, Any]]  # each as the audit trail holds it


def data_path(shot: InjectionRecord, folder: str = "") -> str:
    return f"{folder}data/{shot.number:03d}_{portable(shot.file)}"


def earlier_path(injection: InjectionRecord) -> str:
    return f"earlier/data/{injection.sha256[:12]}_{portable(injection.file)}"


def results_path(number: int) -> str:
    return f"results/{number:03d}.jsonl"


def traces_path(number: int) -> str:
    return f"traces/{number:03d}.bin"


def signed_path(submission: int) -> str:
    return f"signed/{submission}.json"


def portable(name: str) -> str:
    """A name that every system can unpack, and that leads to no other folder."""
    return re.sub(r"[^A-Za-z0-9._+-]+", "_", name)[-_NAME_LENGTH:].strip("._") or "file"


def criteria(method: Method) -> dict[str, Any]:
    """For readers. Recomputing takes the standard from the software, and the changes to it from the method."""
    standard = get_standard(method.standard)
    return {
        "standard": standard.id,
        "name": standard.name,
        "edition": standard.edition,
        "reading_version": standard.reading_version,
        "published": standard.parameters,
        "profile": method.profile,
        "overrides": {analyte.name: analyte.overrides for analyte in method.analytes if analyte.overrides},
    }


def attached_path(sha256: str) -> str:
    """In a batch's package. A sample's has all of its attached files, under their names."""
    return f"attached/{sha256}"


Entry = ManifestEntry  # the released name
