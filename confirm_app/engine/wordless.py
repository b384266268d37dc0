"""A record's kinds, states and figures, without its sentences. Two versions may word one result differently."""

from typing import Any

from msgspec import Struct

# By the record's name and the field's. Every other text is a kind, a state, or something that a person typed.
SENTENCES = {
    "Automatic": {"why"},
    "Blank": {"name"},
    "Check": {"clause", "message"},
    "Conclusion": {"why"},
    "Departure": {"clause", "message"},
    "Doubt": {"message"},
    "Judgement": {"why", "criteria", "criteria_version"},
    "Outcome": {"engine"},
    "PointItem": {"source"},
    "RunCheck": {"clause", "message"},
}
# These give a reason. That there is one is a state.
REASONS = {"TableIon": {"absent"}}


def without_words(value: Any) -> Any:
    """As dicts and lists, which can be compared."""
    if isinstance(value, Struct):
        kind = type(value).__name__
        sentences, reasons = SENTENCES.get(kind, ()), REASONS.get(kind, ())
        return {
            name: bool(getattr(value, name)) if name in reasons else without_words(getattr(value, name))
            for name in value.__struct_fields__
            if name not in sentences
        }
    if isinstance(value, list | tuple):
        return list(map(without_words, value))
    return value


def same_figures(one: Any, other: Any) -> bool:
    return bool(one == other or without_words(one) == without_words(other))
