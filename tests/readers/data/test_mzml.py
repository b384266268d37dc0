import gzip
import re
import socket

import pytest

from confirm_app.readers.data import summarize
from tests.support.data_files.mzml import NAMESPACE, SECOND, array, chromatogram, cv, document, precursor, spectrum, tag
from tests.support.data_files.reading import read, refusal, saved

RECORDS = (
    spectrum(1.5, {100: 1, 200: 2}),
    spectrum(1.75, {50: 3}, precursors=precursor(200), polarity="-"),
    chromatogram(300, 100, [1, 2], [4, 5], name="µ & <β>"),
)
CLEAN = document(*RECORDS)
FORMS = {
    "indexed": document(*RECORDS, indexed=True),
    "gzip": gzip.compress(CLEAN.encode()),
    "gzip in two members": gzip.compress(CLEAN.encode()[:900]) + gzip.compress(CLEAN.encode()[900:]),
    "no namespace": CLEAN.replace(NAMESPACE, ""),
    "no namespace, with comments": CLEAN.replace(NAMESPACE, "").replace("<scan>", "<!-- x --><scan>"),
    "no namespace, and a comment that names the root": CLEAN.replace(NAMESPACE, "")
    .replace("?>", "?><!-- the <mzML> of a script -->", 1)
    .replace("<scan>", "<!-- x --><scan>"),
    "prefixed": re.sub(r"<(/?)(?=\w)", r"<\1ms:", CLEAN).replace("xmlns=", "xmlns:ms="),
    "no declaration": CLEAN.partition("\n")[2],
    "space before the declaration": "\n " + CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace("utf-8", "utf-16").encode("utf-16"),
    "UTF-16 without its mark": CLEAN.replace("utf-8", "utf-16").encode("utf-16-be"),
    "UTF-16 that claims to be UTF-8": CLEAN.encode("utf-16"),
    "UTF-8 that claims to be UTF-16": CLEAN.replace("utf-8", "utf-16").encode(),
    "an unknown encoding": CLEAN.replace("utf-8", "ANSI-x").encode(),
    "a stray byte": CLEAN.encode().replace(b"?>", b"?><!-- \xe9 -->", 1),
    "Shift JIS": CLEAN.replace("utf-8", "Shift_JIS").encode("shift_jis", "xmlcharrefreplace"),
    "Latin-1": CLEAN.replace("utf-8", "ISO-8859-1").encode("latin-1", "xmlcharrefreplace"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "one line": CLEAN.replace("\n", ""),
    "single quotes": CLEAN.replace('"', "'"),
    "CDATA": CLEAN.replace("<binary>", "<binary><![CDATA[").replace("</binary>", "]]></binary>"),
    "a record in a comment": CLEAN.replace("</spectrumList>", f"<!-- {RECORDS[0]} --></spectrumList>"),
    "a list in a comment": CLEAN.replace("<spectrumList", f"<!-- <spectrumList>{RECORDS[0]} --><spectrumList"),
    "wrong counts": re.sub(r'count="\d"', 'count="70"', CLEAN),
}


@pytest.mark.parametrize("form", FORMS)
def test_forms_of_one_file(tmp_path, form):
    (survey, *survey_points), (fragments, *fragment_points), (trace, *trace_points) = read(tmp_path, FORMS[form])
    assert (survey.rt_min, survey.event.polarity, survey_points) == (1.5, "positive", [[100, 200], [1, 2]])
    assert (fragments.number, fragments.event.fixed_mz, fragment_points) == (2, 200, [[50], [3]])
    assert (trace.name, trace.precursor_mz, trace.mz, trace_points) == ("µ & <β>", 300, 100, [[1, 2], [4, 5]])


@pytest.mark.parametrize(
    ("unit", "stored"),
    [
        (SECOND, 90),
        (("UO:0000028", "millisecond"), 90_000),
        (("UO:0000032", "hour"), 0.025),
        (("MS:1000038", "minute"), 1.5),
        (("", "second"), 90),
        (("UO:0000010", ""), 90),
    ],
)
def test_times_become_minutes(tmp_path, unit, stored):
    text = document(spectrum(stored, {}, unit=unit), chromatogram(300, 100, [stored], [1], unit=unit))
    (scan, *_), (_, times, _) = read(tmp_path, text)
    assert [scan.rt_min, *times] == pytest.approx([1.5, 1.5])


@pytest.mark.parametrize("unit", [None, ("UO:0000010", "minute"), ("UO:0000008", "meter")])
def test_an_unclear_time_unit_is_never_guessed(tmp_path, unit):
    assert "unit" in refusal(tmp_path, document(spectrum(90, {}, unit=unit)))
    assert "unit" in refusal(tmp_path, document(chromatogram(300, 100, [90], [1], unit=unit)))


def test_traces_with_the_same_stored_times_keep_their_own_units(tmp_path):
    text = document(chromatogram(300, 100, [60], [1]), chromatogram(300, 100, [60], [1], unit=SECOND))
    assert [times for _, times, _ in read(tmp_path, text)] == [[60], [1]]


def grouped(polarity_term):
    """The same markup in every file: only the header says what the groups mean."""
    groups = {"mode": cv(polarity_term), "floats": cv(1000523) + cv(1000574)}
    header = "".join(
        f'<referenceableParamGroup id="{key}">{terms}</referenceableParamGroup>' for key, terms in groups.items()
    )
    body = [
        record.replace(cv(1000130), '<referenceableParamGroupRef ref="mode"/>').replace(
            groups["floats"], '<referenceableParamGroupRef ref="floats"/>'
        )
        for record in RECORDS[::2]
    ]
    return document(*body, header=tag("referenceableParamGroupList", header))


@pytest.mark.parametrize("quote", ['"', "'"])
def test_parameter_groups_apply_to_spectra_chromatograms_and_arrays(tmp_path, quote):
    for term, polarity in [(1000129, "negative"), (1000130, "positive")]:
        (scan, mz, _), (trace, times, _) = read(tmp_path, grouped(term).replace('"', quote))
        assert (scan.event.polarity, mz, trace.polarity, times) == (polarity, [100, 200], polarity, [1, 2])


def test_a_parameter_group_that_is_not_defined_is_refused(tmp_path):
    assert "'mode' is not defined" in refusal(tmp_path, grouped(1000129).replace('id="mode"', 'id="other"'))


def test_other_detectors_are_passed_over(tmp_path):
    ultraviolet = spectrum(1, {1: 1}, terms=(1000804,), arrays=array(1000617, [254]) + array(1000515, [9]))
    others = [chromatogram(None, None, [1], [9], kind=kind) for kind in (1000235, 1000628, 1000812, 1003019, None)]
    summary = summarize(saved(tmp_path, document(ultraviolet, *others, *RECORDS)))
    assert (summary.ms_spectra, summary.intensity_sum) == (2, 6)
    assert (summary.ion_chromatograms, summary.chromatogram_intensity_sum) == (1, 9)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("- SRM SIC Q1=179 Q3=136.5 sample=1 ce=-25 name=Q1=5", ("srm", "negative", 179, 136.5, -25)),
        ("SRM SIC Q1=1059 Q3=244.15 Channel=1 CE=50.6", ("srm", None, 1059, 244.15, 50.6)),
        ("- SRM SIC 169.019,79.073", ("srm", "negative", 169.019, 79.073, None)),
        ("SIM SIC Q1=609.25 start=0.1", ("sim", None, None, 609.25, None)),
        ("SIM SIC 91", ("sim", None, None, 91, None)),
    ],
)
def test_a_chromatogram_without_terms_is_known_by_its_name(tmp_path, name, expected):
    [(trace, *_)] = read(tmp_path, document(chromatogram(None, None, [1], [1], polarity=None, kind=None, name=name)))
    assert (trace.acquisition, trace.polarity, trace.precursor_mz, trace.mz, trace.collision_energy) == expected


@pytest.mark.parametrize("offsets", [(0.5, 1.5), (-0.5, 1.5), (299.5, 301.5)])
def test_isolation_windows_as_converters_write_them(tmp_path, offsets):
    [(scan, *_)] = read(tmp_path, document(spectrum(1, {}, precursors=precursor(300, offsets))))
    assert scan.event.isolation == (299.5, 301.5)


def test_the_header_describes_the_run(tmp_path):
    instrument = tag(
        "instrumentConfiguration", cv(1000031, "Bench 1"), tag("source", cv(1000389, name="electron ionization"))
    )
    summary = summarize(saved(tmp_path, document(*RECORDS, header=instrument)))
    assert (summary.instrument, summary.ionization, summary.separation) == ("Bench 1", "ei", "gc")
    assert summary.started_at == "2024-03-01T09:30:00Z"


@pytest.mark.parametrize("quote", ['"', "'"])
def test_reading_never_opens_a_connection(tmp_path, monkeypatch, quote):
    """pymzml would fetch a vocabulary whose version it does not have."""
    attempts = []
    for name in ("socket", "getaddrinfo", "create_connection"):
        monkeypatch.setattr(socket, name, lambda *args, **_: attempts.append(args))
    assert len(read(tmp_path, CLEAN.replace("4.1.79", "99.0.1").replace('"', quote))) == 3
    assert not attempts
