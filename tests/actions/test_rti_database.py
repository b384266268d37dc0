"""The RTi database: from references and tables, and into methods."""

import json
import statistics

import pytest

from confirm_app.actions import rti_database
from confirm_app.actions.method_drafts import begin_draft, save_draft
from confirm_app.actions.screening_drafts import add_suspects
from confirm_app.audit.verification import all_faults
from confirm_app.engine.errors import InputError
from confirm_app.engine.method import Analyte, Ion, Method, Settings
from confirm_app.engine.rti_values import KnownRti, pooled
from confirm_app.errors import Conflict, Refused, Stale
from confirm_app.models import RtiValue
from confirm_app.queries.rti_database import compounds_of
from confirm_app.queries.screening import reference_rti
from tests.support.batches import approved
from tests.support.peak_tables import RTI
from tests.support.reports import reopen
from tests.support.screens import CAFFEINE, CLENBUTEROL, LISTED_MIN, at, marked, screen

TABLE = f"analyte,formula,adduct,rti,sd,n\nCaffeine,{CAFFEINE},[M+H]+; [M+Na]+,330,2,4\nNameless,,,400,,\n"


def imported(actor, text=TABLE, column="C18", marker_set="RTi-P"):
    options = {"column": column, "marker_set": marker_set, "file_name": "rti.csv"}
    return rti_database.import_rti_values(actor=actor, content=text.encode(), **options)[0]


def test_pooling_equals_the_mean_and_sd_of_all_injections():
    groups = [[301, 305, 298], [310], [296, 299]]
    values = [KnownRti("A", "", [], statistics.mean(g), len(g), statistics.stdev(g) if g[1:] else None) for g in groups]
    every = [value for group in groups for value in group]
    assert pooled(values)[3:] == pytest.approx((statistics.mean(every), 6, statistics.stdev(every)))
    assert pooled([values[0]._replace(sd=None), values[1]]).sd is None


def test_only_approved_references_count(analyst, supervisor, tmp_path):
    injections = {
        "Sample": marked(),
        "Reference 1": marked(at(348, CLENBUTEROL), at(150, CAFFEINE)),
        "Reference 2": marked(
            at(354, CLENBUTEROL, LISTED_MIN), at(150, CAFFEINE, LISTED_MIN), times_min=(1, None, 3, 4)
        ),
    }
    batch = screen(analyst, tmp_path, injections, column="BEH C18")
    peaks = batch.results.filter(analyte="Clenbuterol", injection__role="reference").values_list("pk", "revision")
    options = {"actor": analyst, "batch": batch, "column": "", "revisions": list(peaks)}
    with pytest.raises(Stale):
        rti_database.save_reference_rti(**options)
    approved(analyst, supervisor, batch, control_reason="Simulated")
    assert [one.remark for one in reference_rti(batch) if not one.value] == ["A marker next to the peak was not found."]
    scale = rti_database.save_reference_rti(**options)
    [compound] = compounds_of(scale)
    assert (scale.column, compound.known.adducts) == ("BEH C18", ["[M+H]+", "[M+Na]+"])
    assert compound.known[3:] == pytest.approx((351, 2, statistics.stdev([348, 354])), abs=0.6)
    with pytest.raises(Conflict, match="already"):
        rti_database.save_reference_rti(**options)
    reopen(supervisor, batch)
    assert compounds_of(scale)[0].known is None
    assert list(all_faults()) == []


def test_a_table_is_imported_exported_and_removed(analyst):
    scale = imported(analyst)
    assert imported(analyst, "name,RTi\ncaffeine,340\n", column="c18") == scale
    caffeine = compounds_of(scale)[0].known
    assert (caffeine.rti, caffeine.injections, caffeine.adducts) == (332, 5, ["[M+H]+", "[M+Na]+"])
    exported = rti_database.export_rti_values(actor=analyst, scale=scale).decode()
    assert (
        rti_database.remove_rti_values(actor=analyst, value=RtiValue.objects.first(), reason="Old.", whole_file=True)
        == 2
    )
    rti_database.remove_rti_values(actor=analyst, value=RtiValue.objects.get(), reason="Old.")
    assert compounds_of(imported(analyst, exported))[0].known == caffeine._replace(sd=round(caffeine.sd, 3))
    with pytest.raises(InputError, match=r"row 2.*belongs to 'RTi-P'"):
        imported(analyst, exported, marker_set="RTi-N")
    assert list(all_faults()) == []


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TABLE, "already holds"),
        ("analyte,formula,rti\nCaffeine,C7H8N4O2,300\n", "two formulas"),
        ("analyte,rti\nLate,1200\n", "runs from 0 to 1100"),
        ("analyte,rti\nA,300\nB,soon\n", "row 3.*not a number"),
        ("analyte,formula,adduct,rti\nA,C6H6,sodium,300\n", "row 2.*not an adduct"),
    ],
)
def test_a_faulty_table_adds_nothing(analyst, text, cause):
    imported(analyst)
    with pytest.raises((InputError, Refused), match=cause):
        imported(analyst, text)
    assert RtiValue.objects.count() == 2


def test_a_preset_and_a_table_make_a_whole_method(analyst):
    taken = add_suspects(actor=analyst, scale=imported(analyst), keys=["caffeine", "nameless"])
    assert (taken.added, taken.left_out) == (["Caffeine"], ["Nameless"])
    method = save_draft(actor=analyst, draft=taken.draft, revision=taken.draft.revision).definition
    *markers, caffeine = method.analytes
    assert (method.standard, method.settings.column, len(markers)) == (RTI, "C18", 12)
    assert all(marker.ions and marker.rt_window_min > marker.rt_min / 3 for marker in markers)
    assert (caffeine.rt_min, caffeine.stored_rti, [ion.tolerance_ppm for ion in caffeine.ions]) == (None, 330, [10, 10])


def test_a_draft_takes_only_values_of_its_own_scale(analyst):
    scale, own = imported(analyst), Analyte("nameless", [Ion(300)], 5)

    def taken(*analytes, **settings):
        draft = begin_draft(actor=analyst, definition=Method(RTI, list(analytes), Settings(**settings)))
        return add_suspects(actor=analyst, scale=scale, keys=["nameless"], draft=draft)

    assert json.loads(taken(own).draft.text)["analytes"][0]["stored_rti"] == 400
    with pytest.raises(Conflict, match="other markers"):
        taken(own, Analyte("Marker", [Ion(200)], 1, marker_index=100))
    with pytest.raises(Conflict, match="for the column HILIC"):
        taken(own, column="HILIC")
