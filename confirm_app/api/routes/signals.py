"""The traces and spectra behind a result."""

from typing import Annotated, TypedDict

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from msgspec import Meta
from rest_framework.request import Request

from confirm_app.actions.guards import require_judged
from confirm_app.api.describing import one, route
from confirm_app.api.endpoint import Endpoint, reply
from confirm_app.engine.measurement import IonPeak, Spectrum
from confirm_app.engine.traces import IonSource
from confirm_app.models import Result
from confirm_app.queries.inputs import extraction_of


class IonTrace(TypedDict):
    mz: float
    precursor_mz: float | None
    source: IonSource
    rt_min: list[float]
    intensity: list[float]
    peak: IonPeak | None


class InjectionSignals(TypedDict):
    result: int
    file: str
    traces: Annotated[list[IonTrace], Meta(description="In the method's order. Empty if the file could not be read.")]
    spectra: Annotated[list[Spectrum], Meta(description="The peak's spectra. SRM and SIM data have none.")]


class Signals(TypedDict):
    sample: Annotated[InjectionSignals, Meta(description="The result's own injection, whatever its role.")]
    reference: InjectionSignals | None


class ResultSignals(Endpoint):
    @route("Results", "get_traces_and_spectra", {200: (one(Signals), "The signals of the sample and its reference.")})
    def get(self, request: Request, id: int) -> HttpResponse:
        """Gives each ion's trace as extracted, with its peak's bounds and baseline.

        While the batch is being processed, the reply is 409.
        """
        result = get_object_or_404(Result.objects.select_related("batch__method_version", "injection"), pk=id)
        require_judged(result.batch)
        number = result.current.outcome.reference
        reference = result.batch.results.filter(injection__number=number or 0, analyte=result.analyte).first()
        return reply(Signals(sample=_signals(result), reference=_signals(reference) if reference else None))


def _signals(result: Result) -> InjectionSignals:
    injection, peak = result.injection, result.current.outcome.peak
    ions = result.batch.method_version.definition.analytes[result.position].ions
    traces = []
    if injection.store_sha256 and not injection.error:
        with extraction_of(injection) as extraction:
            traces = [
                IonTrace(
                    mz=ion.mz,
                    precursor_mz=ion.precursor_mz,
                    source=trace.source,
                    rt_min=trace.rt_min.tolist(),
                    intensity=trace.intensity.tolist(),
                    peak=peak.ions[position] if peak else None,
                )
                for position, (ion, trace) in enumerate(zip(ions, extraction.traces(result.position), strict=True))
            ]
    return InjectionSignals(
        result=result.pk, file=injection.file_name, traces=traces, spectra=peak.spectra if peak else []
    )
