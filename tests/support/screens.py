"""Simulated suspect screens with exactly the peaks that a test asks for."""

import numpy as np

from confirm_app.simulation.screen import MARKER_MZ, Eluent, markers_at, protonated, record_screen
from tests.support.batches import batch_from
from tests.support.peak_tables import RTI
from tests.support.recordings import ROLES

CLENBUTEROL, CAFFEINE, ATRAZINE = "C12H18Cl2N2O", "C8H10N4O2", "C8H14ClN5"
INDICES, LISTED_MIN = (100, 200, 300, 400), (1.0, 2.0, 3.0, 4.0)
LONGER_MIN = (1.3, 2.7, 4.0, 5.3)  # a gradient that is a third longer
CLENBUTEROL_PRODUCTS = [(132.0682, 4000), (168.0449, 6000), (203.0137, 10000), (259.0763, 3000)]
SUSPECTS = [
    f"Clenbuterol,,,,,{CLENBUTEROL},[M+H]+; [M+Na]+,,350",
    f"Caffeine,,,,,{CAFFEINE},[M+H]+,,150",
    f"Atrazine,,,,,{ATRAZINE},[M+H]+,,250",
]


def at(rti, formula, times_min=LONGER_MIN, *, height=5e5, products=()):
    return Eluent(float(np.interp(rti, INDICES, times_min)), protonated(formula, height), products)


def without_isotopes(eluent):
    return eluent._replace(peaks=eluent.peaks[:1])


def marked(*eluents, times_min=LONGER_MIN):
    return [*markers_at(times_min), *eluents]


def write(folder, injections, suspects=SUSPECTS):
    """`injections` gives what elutes in each, by a name that begins with its role."""
    folder.mkdir(exist_ok=True)
    markers = [f"Marker {i},{t},2,{mz},5,,,{i}," for i, t, mz in zip(INDICES, LISTED_MIN, MARKER_MZ, strict=False)]
    header = "analyte,rt_min,rt_window_min,mz,tolerance_ppm,formula,adduct,marker_index,stored_rti"
    (folder / "method.csv").write_text("\n".join([header, *markers, *suspects]))
    sequence = ["order,file,name,role"]
    for order, (name, eluents) in enumerate(injections.items(), 1):
        record_screen(folder / f"{order}.mzML", eluents, np.arange(0.02, 7, 0.02), np.random.default_rng(order), 20)
        sequence.append(f"{order},{order}.mzML,{name},{ROLES.get(name.split()[0], 'sample')}")
    (folder / "sequence.csv").write_text("\n".join(sequence))
    return folder


def screen(actor, folder, injections, suspects=SUSPECTS, standard=RTI, **settings):
    return batch_from(actor, write(folder, injections, suspects), standard, **settings)
