"""The manual's links lead somewhere, every page is linked, and the reference of settings agrees with the code."""

import re
from typing import get_args

import pytest
from msgspec import NODEFAULT
from msgspec.structs import asdict, fields

from confirm_app.engine.method import NEW_SETTINGS, Analyte, Ion, Method, Settings
from confirm_app.engine.method_words import ANALYTE_WORDS, ION_WORDS, SETTINGS_WORDS
from confirm_app.engine.quantifying.limits import PRESETS
from tests.support.processes import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def links(page):
    for target in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text("utf-8")):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"^#+ (.+)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_no_link_is_broken(page):
    broken = [
        (target.name, anchor)
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_every_page_and_picture_is_linked():
    linked = {target for page in PAGES for target, _ in links(page)}
    assert {*PAGES[1:], *(ROOT / "docs" / "images").iterdir()} - linked == set()


def settings_under(heading):
    """The cells of each row in that section of the reference, by the setting's name."""
    page = (ROOT / "docs" / "method-settings.md").read_text("utf-8")
    section = page.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    rows = re.findall(r"^\| `(\w+)` \|(.+)\|$", section, re.MULTILINE)
    return {name: [cell.strip() for cell in cells.split("|")] for name, cells in rows}


def choices(annotation):
    return [annotation] if isinstance(annotation, str) else [c for part in get_args(annotation) for c in choices(part)]


def as_written(default):
    if default is NODEFAULT:
        return "required"
    if isinstance(default, bool):
        return "yes" if default else "no"
    return f"`{default}`" if isinstance(default, str) else f"{default:g}"


def test_the_reference_lists_every_part_of_a_method():
    assert set(settings_under("The method")) == set(Method.__struct_fields__)


@pytest.mark.parametrize(
    ("heading", "record", "words", "in_force"),
    [
        ("Standard and processing", Settings, SETTINGS_WORDS, asdict(NEW_SETTINGS)),
        ("An analyte", Analyte, ANALYTE_WORDS, asdict(PRESETS["default"])),
        ("An ion", Ion, ION_WORDS, {}),
    ],
    ids=["settings", "analyte", "ion"],
)
def test_the_reference_gives_every_setting_with_its_label_default_and_choices(heading, record, words, in_force):
    rows = settings_under(heading)
    assert set(rows) == set(record.__struct_fields__)
    for field in fields(record):
        label, default, meaning = rows[field.name]
        assert label == (words[field.name].label if field.name in words else "")
        assert default and meaning, field.name
        assert [choice for choice in choices(field.type) if f"`{choice}`" not in meaning] == [], field.name
        expected = in_force.get(field.name, field.default)
        if expected not in (None, "") and field.default_factory is NODEFAULT:  # an empty default is described in words
            assert default == as_written(expected), field.name
