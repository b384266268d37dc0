from datetime import UTC, datetime

import pytest
from django.template import Context, Template
from django.utils.html import strip_tags

from confirm_app.templatetags.ui import SYMBOLS


def draw(source, **context):
    return Template("{% load ui %}" + source).render(Context(context))


@pytest.mark.parametrize("kind", SYMBOLS)
def test_no_two_badges_of_a_kind_share_a_symbol(kind):
    tag = "run_state" if kind == "run" else kind
    assert len({strip_tags(draw(f"{{% {tag} v %}}", v=value))[0] for value in SYMBOLS[kind]}) == len(SYMBOLS[kind])


def test_a_badge_has_symbol_and_word_and_escapes():
    assert strip_tags(draw("{% verdict v %}", v="not_identified")) == "≠Not identified"
    assert draw("{% verdict v %}", v=None) == ""
    assert "<b>" not in draw("{% state v %}", v='"><b>')


def test_times_are_in_the_laboratorys_zone(settings):
    settings.TIME_ZONE = "Europe/Paris"
    drawn = draw('{{ t|labtime:"seconds" }}', t=datetime(2024, 7, 1, 22, 30, tzinfo=UTC))
    assert strip_tags(drawn) == "2024-07-02 00:30:00 CEST"
    assert 'title="2024-07-01 22:30:00 UTC"' in drawn


def test_a_link_marks_its_section_and_vanishes_without_a_route(rf):
    source = '{% nav_link "audit_list" "A" %}{% nav_link "user_list" "U" %}{% nav_link "no_such_route" "N" %}'
    assert (
        draw(source, request=rf.get("/audit/3/"))
        == '<a href="/audit/" aria-current="page">A</a><a href="/users/">U</a>'
    )
