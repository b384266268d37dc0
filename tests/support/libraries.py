"""Small made-up libraries, and a batch whose reference has spectra."""

from confirm_app.actions.libraries import import_library
from tests.support.batches import result_of, simulated_batch

MSP = b"""Name: Alpha <b>
Formula: C8H10N4O2
Num Peaks: 3
194 999; 109 500; 55 250

Name: Beta
PrecursorMZ: 286.1438
Ion_mode: P
Num Peaks: 2
165.0699 40
201.091 80
"""
MGF = b"BEGIN IONS\nTITLE=Gamma\nPEPMASS=300.2\nCHARGE=1-\n120.1 10\n150.2 100\nEND IONS\n"


def imported(actor, content=MSP, name="Public", origin="reference"):
    return import_library(actor=actor, name=name, origin=origin, file_name="spectra.txt", content=content)[0]


def scanned_reference(actor):
    """The result of the one analyte in the reference of a simulated GC batch."""
    batch, _ = simulated_batch(actor, "gc_full_scan", samples=1, analytes=1)
    return result_of(batch, "Reference", "Simulated 001")
