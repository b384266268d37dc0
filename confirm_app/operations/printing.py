"""Names from files, on their way to a terminal."""


def printable(text: str) -> str:
    """A name with control characters, or bytes that are no text, must not redraw the terminal or forge a line."""
    return text if text.isprintable() else "".join(letter if letter.isprintable() else " " for letter in text)
