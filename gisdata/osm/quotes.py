"""Quote a server's words in a message."""

_MOST_QUOTED = 200


def quoted(text: str) -> str:
    """Return a server's own words, on one line and without control characters."""
    return "".join(filter(str.isprintable, " ".join(text.split())))[:_MOST_QUOTED]
