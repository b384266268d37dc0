"""The technique in force: the method's settings, else what the files say, else LC with electrospray."""

from collections.abc import Iterable, Sequence

from confirm_app.engine.method import Acquisition, Analyte, Ionization, Record, Separation, Settings
from confirm_app.engine.table import Technique
from confirm_app.engine.traces import IonSource, RunInfo

_SINGLE_STAGE = ("full_scan", "sim")
_WITHOUT_SPECTRA = ("sim", "srm")


class Instrumentation(Record, frozen=True):
    separation: Separation
    ionization: Ionization
    separation_from: str  # "method", "files" or "default"
    ionization_from: str


def instrumentation(settings: Settings, infos: Iterable[RunInfo]) -> Instrumentation:
    infos = list(infos)
    separation = settings.separation or next((info.separation for info in infos if info.separation), None)
    ionization = settings.ionization or next((info.ionization for info in infos if info.ionization), None)
    return Instrumentation(
        separation or ("gc" if ionization in ("ei", "ci") else "lc"),
        ionization or ("ei" if separation == "gc" else "esi"),
        "method" if settings.separation else "files" if separation else "default",
        "method" if settings.ionization else "files" if ionization else "default",
    )


def acquisitions(analyte: Analyte, sources: Sequence[IonSource], settings: Settings) -> tuple[Acquisition, ...]:
    """One for each ion. A setting applies only to the ions of its own MS stage."""
    found: list[Acquisition] = []
    for ion, source in zip(analyte.ions, sources, strict=True):
        own = source.acquisition or ("sim" if ion.precursor_mz is None else "srm")
        setting = settings.acquisition
        found.append(setting if setting and (setting in _SINGLE_STAGE) == (own in _SINGLE_STAGE) else own)
    return tuple(found)


def technique(analyte: Analyte, acquisition: Acquisition, using: Instrumentation, settings: Settings) -> Technique:
    no_spectrum = settings.abundance == "spectrum" and acquisition in _WITHOUT_SPECTRA
    return Technique(
        using.separation,
        using.ionization,
        acquisition,
        accurate_mass=all(ion.tolerance_ppm is not None for ion in analyte.ions),
        abundance="height" if no_spectrum else settings.abundance,
        derivative=settings.derivative,
        dissociation=settings.dissociation,
        column=settings.column,
        column_polarity=settings.column_polarity,
    )
