"""The symbol and the word by which a page shows a state, so that colour is never the only sign."""

SYMBOLS = {
    "verdict": {"identified": "◆", "indicated": "◇", "not_identified": "≠", "not_detected": "–", "inconclusive": "?"},
    "finding": {"positive": "+", "negative": "–", "unconfirmed": "!", "invalid": "⊘"},
    "run": {"accepted": "✓", "rejected": "✕", "waived": "!"},
    "status": {"pass": "✓", "fail": "✕", "missing": "∅", "warning": "!", "not_evaluated": "–"},
    "state": {
        "draft": "○",
        "queued": "…",
        "processing": "↻",
        "failed": "✕",
        "in_review": "◐",
        "submitted": "→",
        "approved": "✓",
    },
}


def words(value: object) -> str:
    """`negative_control` as `Negative control`."""
    text = str(value).replace("_", " ")
    return text[:1].upper() + text[1:]
