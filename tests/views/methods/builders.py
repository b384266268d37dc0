"""Methods, lists and drafts for the tests of the pages."""

import json
import re
from html import unescape

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from confirm_app.actions.methods import create_method
from confirm_app.engine.method import Analyte, Ion, Level, LibrarySpectrum, Method, Profile, Settings
from confirm_app.models.method_draft import MethodDraft
from tests.support.assays import EVERY_QUANTITY_FIELD

WADA = "wada-td2023idcr"
LIST = """analyte,rt_min,precursor_mz,mz,internal_standard,internal_standard_kind,is_internal_standard
Clenbuterol,4.12,277.1,203,Clenbuterol-d9,labelled,
Clenbuterol,4.12,277.1,132.1,Clenbuterol-d9,labelled,
Clenbuterol-d9,4.11,286.1,204,,,yes
"""
UNKNOWN_HEADERS = "Stoff;Zeit;Mutter;Tochter\nCocaine;5,2;304,2;182,1\nCocaine;5,2;304,2;82,1\n"
BANDS = [{"from": 0, "inclusive": True, "absolute": 0, "relative": 35}]

# Every field of every record departs from its default somewhere.
EVERYTHING = Method(
    WADA,
    [
        Analyte(
            "Morphine",
            [
                Ion(201.091, 286.1438, "positive", "fragment", 25.0, 5.0, "C13H12O2", "[M+H]+", 1, True),
                Ion(165.0699, 286.1438, tolerance_ppm=5.0),
            ],
            *(2.5, 0.25, "C17H19NO3", 285.34, "Morphine-d3", "labelled", False, None, 105.5, True, "One\nTwo"),
            *(True, True, True, 1500.0),
            LibrarySpectrum(
                "Morphine", [(165.07, 40.0), (201.09, 100.0)], "Own", "own", 286.14, "C17H19NO3", "positive"
            ),
            True,
            {"min_snr": 2, "ratio_bands": BANDS},
            *(-0.1, 0.2),
            **EVERY_QUANTITY_FIELD,
        ),
        Analyte("Morphine-d3", [Ion(201.091, 289.1626)], 2.49, is_internal_standard=True, marker_index=0.0),
    ],
    Settings(
        "uhplc",
        "esi",
        "srm",
        "height",
        "rms",
        5,
        4,
        0,
        0.3,
        "mean",
        5.0,
        0.6,
        35000.0,
        1.0,
        "none",
        "HCD",
        2,
        True,
        "above",
        True,
        True,
        same_run_hours=24.0,
        reporting_limit_from="weakest_reference",
        spread_percent=15.0,
        column="Biphenyl",
        column_polarity="mid_polar",
    ),
    Profile("From elsewhere", 3, {"rt_percent": 0.5}),
    [Level("Cal", {"Morphine": 1.125}), Level("Hydrolysis", {"Morphine": None})],
)


def plain_method(analytes=2, ions=2):
    return Method(
        WADA,
        [
            Analyte(f"Analyte {i + 1}", [Ion(100.0 + 7 * j, 300.0 + i) for j in range(ions)], 1 + i / 16)
            for i in range(analytes)
        ],
    )


def saved(actor, definition=None, name="Screen"):
    return create_method(actor=actor, name=name, definition=definition or plain_method())


def post_list(client, content=None, *, file_name="method.csv", url=None, **fields):
    if content is not None:
        fields["file"] = SimpleUploadedFile(file_name, content.encode() if isinstance(content, str) else content)
    return client.post(url or reverse("method_new"), {"name": "Imported", "standard": WADA} | fields)


def held_by(response):
    """The hidden fields with which the page holds the file."""
    found = re.findall(r'name="(kept|headers)" value="([^"]*)"', response.text)
    return {name: unescape(value) for name, value in found}


class Editor:
    """Does what the editor's script does."""

    def __init__(self, client, version=None, *, url=None, **fields):
        self.client = client
        self.url = (url or client.post(reverse("method_edit", args=[version.pk]), fields).url).partition("#")[0]
        self.draft = MethodDraft.objects.get(pk=self.url.split("/")[-2])
        self.content, self.revision, self.name = json.loads(self.draft.text), self.draft.revision, self.draft.name

    def keep(self):
        body = {"content": self.content, "revision": self.revision, "name": self.name}
        response = self.client.post(self.url, body, content_type="application/json")
        self.revision = response.json().get("revision", self.revision)
        return response

    def findings(self, level):
        return [finding for finding in self.keep().json()["findings"] if finding["level"] == level]

    def save(self, **fields):
        self.keep()
        body = {"revision": self.revision} | fields
        return self.client.post(f"{self.url}save/", body, content_type="application/json")
