"""Results: the fields that `evaluate` prints, and where each result stands."""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, NotRequired, TypedDict, cast

from django.db.models import F, FilteredRelation, Q, QuerySet
from msgspec import Meta, Raw

from confirm_app import encoding
from confirm_app.api.replies.batches import State
from confirm_app.engine import quantities
from confirm_app.engine.batch.records import InjectionRecord, Outcome
from confirm_app.engine.batch.report_rows import result_row
from confirm_app.engine.measurement import Doubt
from confirm_app.engine.method import Role
from confirm_app.engine.table import Check, Departure, Verdict
from confirm_app.models import Injection, MethodVersion, Result
from confirm_app.queries.readings import reading_of
from confirm_app.queries.samples import replaced_results


class IonFigures(TypedDict):
    """One ion's measured figures, which are null if it has no peak. The m/z values are those of the method."""

    mz: float
    precursor_mz: float | None
    rt_min: float | None
    area: Annotated[
        float | None,
        Meta(description="In intensity × seconds. Null without a peak, or if the ion is known only from a spectrum."),
    ]
    height: float | None
    snr: Annotated[float | None, Meta(description="Null without a peak, or without measurable noise.")]


class QuantityFigures(TypedDict):
    """The figures are not rounded. Do not report a concentration outside the range, or that of an invalid finding."""

    response: Annotated[float | None, Meta(description="Null where nothing was detected, or it cannot be measured.")]
    concentration: Annotated[
        float | None, Meta(description="Multiplied by the dilution. It is also given for an unidentified peak.")
    ]
    unit: str
    range: Annotated[quantities.Range | None, Meta(description="Where the concentration lies in relation to `limits`.")]
    limits: Annotated[
        tuple[float, float],
        Meta(description="The lower and upper limits of quantification, multiplied by the dilution."),
    ]
    cutoff: Annotated[float | None, Meta(description="Multiplied by the sample's cut-off factor.")]
    recovery_percent: Annotated[
        float | None, Meta(description="The internal standard's signal, in percent of its mean in the references.")
    ]


class IsotopeFigures(TypedDict):
    """The isotopologues of one nominal mass, in percent of the monoisotopic ion."""

    mz: float
    expected_percent: float
    measured_percent: Annotated[float | None, Meta(description="Null outside the scanned masses.")]


class PatternFigures(TypedDict):
    formula: Annotated[str, Meta(description="The ion's formula, including the atoms of its adduct.")]
    peaks: list[IsotopeFigures]


class HitFigures(TypedDict):
    """One hit of a library search. The match factors run from 0 to 100, and differ from NIST's."""

    rank: Annotated[int | None, Meta(description="Null for an analyte that is not among the ranked hits.")]
    name: str
    formula: str | None
    inchikey: str | None
    cas: str | None
    library: str
    forward: float
    reverse: float
    is_analyte: Annotated[bool, Meta(description="True for the analyte's best hit.")]


class SearchFigures(TypedDict):
    precursor_mz: Annotated[float | None, Meta(description="Null for a full scan.")]
    libraries: Annotated[dict[str, int], Meta(description="The number of spectra that were searched in each library.")]
    hits: list[HitFigures]


class ResultFigures(TypedDict):
    file: str
    name: str
    role: Role
    analyte: str
    verdict: Annotated[Verdict | None, Meta(description="Null for references, internal standards and markers.")]
    reference_file: str | None
    ions: list[IonFigures]
    checks: list[Check]
    bounds_min: Annotated[tuple[float, float] | None, Meta(description="The peak's start and end.")]
    doubts: list[Doubt]
    replaced_by: Annotated[
        str | None, Meta(description="The file of a reinjection that replaces this result, which then does not count.")
    ]
    finding: Annotated[
        quantities.Finding | None,
        Meta(description="Given only for a sample, if the analyte has levels. Report this, not the verdict."),
    ]
    quantity: Annotated[QuantityFigures | None, Meta(description="Null if the analyte has no curve.")]
    finding_why: NotRequired[str]
    drop_areas: NotRequired[
        Annotated[
            list[float | None], Meta(description="For a fitted peak, the area that a drop would give for each ion.")
        ]
    ]
    isotopes: NotRequired[
        Annotated[
            list[PatternFigures], Meta(description="The isotope patterns. They need accurate mass and a formula.")
        ]
    ]
    library_searches: NotRequired[Annotated[list[SearchFigures], Meta(description="One search for each spectrum.")]]
    drop_verdict: NotRequired[
        Annotated[Verdict, Meta(description="The verdict that drops would give, if it differs from that of the fit.")]
    ]
    why: NotRequired[str]
    criteria: NotRequired[str]
    criteria_version: NotRequired[str]
    points: NotRequired[float]
    rti: NotRequired[Annotated[tuple[float, float], Meta(description="The RTi in the reference, and in the sample.")]]
    departures: NotRequired[list[Departure]]


class ResultReply(ResultFigures):
    id: int
    batch: int
    injection: int
    sample_id: str
    replaced: bool
    replaced_why: str | None
    approved: Annotated[bool, Meta(description="Only an approved result is final. Any other is a draft.")]
    state: State
    review: Literal["open", "accepted", "accepted_together", "accepted_in_grid", "flagged", "returned"]
    revision: int
    digest: Annotated[str, Meta(description="SHA-256 of this revision, to which signatures are bound.")]
    manual: Annotated[bool, Meta(description="True if the result depends on an analyst's correction.")]
    simulated: bool
    reported: Annotated[str, Meta(description="The concentration as a report prints it; empty if there is none.")]
    run: Annotated[
        quantities.RunState | None, Meta(description="`waived` means that a supervisor accepted a rejected run.")
    ]


class _WithoutTable(Outcome, frozen=True):
    """The table is most of an outcome, and no reply shows it."""

    table: Raw = Raw()  # type: ignore[assignment]


def results() -> QuerySet[Result]:
    """One query gives the state and the content, so that a draft's content is never paired with a later approval."""
    latest = FilteredRelation("revisions", condition=Q(revisions__number=F("revision")))
    return (
        Result.objects.annotate(latest=latest)
        .annotate(
            packed=F("latest__data"),
            version_id=F("latest__change__method_version_id"),
            state=F("injection__signoff"),
            simulated=F("batch__simulated"),
        )
        .defer("reason", "decision_text", "reviewed_at")
    )


def result_replies(rows: Sequence[Any]) -> list[ResultReply]:
    """For rows of `results()`, in a few queries however many they are."""
    outcomes = [encoding.unpack_as(row.packed, _WithoutTable) for row in rows]
    injections = Injection.objects.filter(pk__in={row.injection_id for row in rows})
    # Not whole models, since a page may span a thousand injections.
    identities = injections.values("pk", "number", "order", "name", "role", "sample_id", file=F("file_name"))
    records = {identity.pop("pk"): InjectionRecord(**identity) for identity in cast(Any, identities)}
    references = Injection.objects.filter(
        batch__in={row.batch_id for row in rows}, number__in={outcome.reference or 0 for outcome in outcomes}
    )
    files = {(batch, number): file for batch, number, file in references.values_list("batch", "number", "file_name")}
    # The revision's own method: while a batch is being reprocessed, it already names the next one.
    versions = MethodVersion.objects.filter(pk__in={row.version_id for row in rows})
    analytes = {version.pk: version.definition.analytes for version in versions}
    replaced, replies = replaced_results({row.batch_id for row in rows}), []
    for row, outcome in zip(rows, outcomes, strict=True):
        record, analyte = records[row.injection_id], analytes[row.version_id][row.position]
        later = replaced.get(row.pk)
        reference_file = files.get((row.batch_id, outcome.reference or 0))
        reply = {
            "id": row.pk,
            "batch": row.batch_id,
            "injection": row.injection_id,
            "sample_id": record.sample_id,
            "replaced": later is not None,
            "replaced_why": later.reason if later else None,
            "approved": row.state == Injection.Signoff.APPROVED,
            "state": row.state,
            "review": row.review or "open",
            "revision": row.revision,
            "digest": row.digest,
            "manual": row.manual,
            "simulated": row.simulated,
            "reported": reading_of(outcome, analyte.uncertainty_percent).amount,
            "run": outcome.conclusion.run if outcome.conclusion else None,
            **result_row(outcome, record, analyte, reference_file, later.injection.file_name if later else None),
        }
        replies.append(cast(ResultReply, reply))
    return replies


Finding = ResultFigures  # the released name
ResultFigures.__name__ = "Finding"  # the schema's component is named after the class, and keeps its released name
