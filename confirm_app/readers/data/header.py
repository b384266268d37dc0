"""Reading ionization and separation from the words in a file's header."""

import re

from confirm_app.engine.method import Ionization, Separation

_IONIZATIONS: dict[Ionization, str] = {
    "apci": r"atmospheric pressure chemical|\bapci\b",
    "esi": r"electrospray|nanospray|\b[hn]?esi\b|\bnsi\b",
    "ei": r"electron(ic)? (impact|ioni[sz]ation)|\bei\b",
    "ci": r"chemical ioni[sz]ation|\b[np]?ci\b",
}


def ionization_in(words: str) -> Ionization | None:
    return next((name for name, pattern in _IONIZATIONS.items() if re.search(pattern, words, re.IGNORECASE)), None)


def separation_in(words: str, ionization: Ionization | None) -> Separation | None:
    """Electron and chemical ionization are coupled to GC in practice, and files seldom name the separation."""
    if re.search(r"liquid chromatogra", words, re.IGNORECASE):
        return "lc"
    if ionization in ("ei", "ci") or re.search(r"gas.{0,7} chromatogra|\bGC\b", words, re.IGNORECASE):
        return "gc"
    return None
