"""Other software writes a technique as "LC" or "ESI", and a peak table has "lc" and "esi"."""

_CHOSEN_FROM_A_LIST = ("separation", "ionization", "acquisition", "abundance")


def with_lower_case_techniques(data: object) -> object:
    """For the decoded JSON of a peak table or a list. What is malformed is left for the reader to name."""
    return [_lowered(entry) for entry in data] if isinstance(data, list) else _lowered(data)


def _lowered(table: object) -> object:
    if not isinstance(table, dict) or not isinstance(technique := table.get("technique"), dict):
        return table
    lowered = {name: word.lower() for name in _CHOSEN_FROM_A_LIST if isinstance(word := technique.get(name), str)}
    return table | {"technique": technique | lowered}
