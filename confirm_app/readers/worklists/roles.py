"""An injection's role, from a vendor's sample type and from its name."""

import re
from typing import get_args

from confirm_app.engine.method import Role
from confirm_app.readers.tables.columns import header_key

ROLES: dict[str, Role] = {header_key(role): role for role in get_args(Role)}
_TYPE_WORDS: dict[Role, str] = {
    "sample": "unknown analyte unk",
    "blank": "solvent doubleblank solventblank reagentblank blk",
    "negative_control": "matrixblank negative negcontrol",
    "positive_control": "qc qualitycontrol control responsecheck cc spiked matrixspike recovery positive poscontrol",
    "reference": "standard std stdbracket stdclear stdupdate startbracket endbracket cal calibration calibrator ref",
}
_TYPES = ROLES | {word: role for role, words in _TYPE_WORDS.items() for word in words.split()}
_CONTROL = "(?:control|ctrl|ctl|qc)"
# The first that matches. "pos" and "neg" alone are no evidence: they usually give the polarity.
_NAME_PATTERNS: dict[Role, str] = {
    "negative_control": rf"neg(?:ative)? ?{_CONTROL}|{_CONTROL} ?neg(?:ative)?|nqc|qcn|nc|negative urine"
    r"|(?:matrix|urine|plasma|blood|serum) ?blank|blank (?:matrix|urine|plasma|blood|serum)",
    "blank": r"(?:double|solvent|reagent)?blank|[a-z]?blk|blanc|blanco|solvent|wash|clean|rinse",
    "positive_control": rf"pos(?:itive)? ?{_CONTROL}|{_CONTROL} ?pos(?:itive)?|(?:auto|[plmhe])?qcp?|quality control",
    "reference": r"ref|reference|std|standard|cal|calib|calibrator|calibration|crm",
}


def role_of_type(vendor_type: str) -> Role | None:
    # LabSolutions writes "1:Standard:(I)".
    return _TYPES.get(header_key(re.sub(r"^\d+\s*:|[:(].*", "", vendor_type.strip())))


def guess_role(name: str, vendor_type: str = "", *, washes: bool = False) -> Role:
    """Unless `washes` are told apart, as they are for a method with levels, a wash is guessed to be a blank."""
    role = _guess(name, vendor_type)
    if washes and role == "blank":
        words = _words(name)
        is_solvent = header_key(vendor_type) == "solvent" or re.search(r"\bsolvent\b", words)
        if re.search(r"\b(?:wash|clean|rinse)\b", words) or (is_solvent and not re.search("blan[kc]|blk", words)):
            return "wash"
    return role


def _guess(name: str, vendor_type: str) -> Role:
    """A type decides, unless it is the default "Unknown" or the name tells which control is meant."""
    typed, named = role_of_type(vendor_type), _role_of_name(name)
    if typed in (None, "sample") or (typed, named) in (
        ("blank", "negative_control"),
        ("positive_control", "negative_control"),
        ("positive_control", "blank"),
    ):
        return named
    return typed or named


def _words(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+", spaced)).casefold()


def _role_of_name(name: str) -> Role:
    words = re.sub(r"\b(?:internal|int) (?:standard|std)\b", "", _words(name))
    return next(
        (role for role, words_of in _NAME_PATTERNS.items() if re.search(rf"\b(?:{words_of})\b", words)), "sample"
    )
