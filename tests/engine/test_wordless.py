import typing

from msgspec import Struct
from msgspec.structs import replace

from confirm_app.engine.batch.records import Outcome
from confirm_app.engine.table import Check, TableIon
from confirm_app.engine.wordless import REASONS, SENTENCES, same_figures

# Kinds, names and what people typed: no version rewords them.
NOT_WORDED = {
    "Ranking": {"libraries"},
    "BatchContext": {"failed_controls"},
    "Check": {"kind"},
    "Conclusion": {"cause"},
    "Quantity": {"unit"},
    "Run": {"analyte", "unit"},
    "RunCheck": {"kind", "level"},
    "RunPoint": {"level"},
    "Waiver": {"reason", "faults"},
    "Doubt": {"kind"},
    "Evidence": {"source", "note", "sha256"},
    "IsotopePattern": {"formula"},
    "LeftOut": {"reason"},
    "LibrarySpectrum": {"name", "library", "formula", "inchikey", "cas"},
    "Linked": {"label"},
    "Outcome": {"analyte", "manual_inputs"},
    "PeakTable": {"standard"},
    "Profile": {"name", "changes"},
    "SetAside": {"reason"},
    "TableAnalyte": {"name", "formula", "uniqueness_evidence", "overrides"},
    "Technique": {"derivative", "dissociation", "column"},
    "TracedIon": {"listed_for"},
}


def leaves(hint):
    return [leaf for inner in typing.get_args(hint) for leaf in leaves(inner)] or [hint]


def test_every_text_of_a_result_is_known_to_be_a_sentence_or_not():
    waiting, texts = [Outcome], {}
    while waiting:
        record = waiting.pop()
        hints = {name: leaves(hint) for name, hint in typing.get_type_hints(record).items()}
        texts[record.__name__] = {name for name, kinds in hints.items() if str in kinds}
        inner = {kind for kinds in hints.values() for kind in kinds if isinstance(kind, type)}
        waiting += [kind for kind in inner if issubclass(kind, Struct) and kind.__name__ not in texts]
    for name, fields in texts.items():
        assert fields == {field for known in (SENTENCES, REASONS, NOT_WORDED) for field in known.get(name, ())}, name


def test_only_kinds_states_and_figures_count():
    check = Check("ion_ratio", "Table 1", "pass", "Within its window", value=30.0)
    assert same_figures([check], [replace(check, message="It fits", clause="Table one")])
    for change in ({"kind": "mass"}, {"status": "fail"}, {"value": 30.000001}):
        assert not same_figures([check], [replace(check, **change)])


def test_a_reason_counts_only_by_being_there():
    ion = TableIon(100, 0, 0, None, absent="No trace")
    assert same_figures(ion, replace(ion, absent="The file lacks it"))
    assert not same_figures(ion, replace(ion, absent=""))
