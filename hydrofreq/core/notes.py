"""The analyst's note: one text, or a text for each language."""

Note = str | dict[str, str]


def note_in(note: Note | None, language: str) -> str | None:
    """The note in one language. Where that has none, the first text stands in, so none is lost."""
    if not isinstance(note, dict):
        return note
    return note.get(language) or next(filter(None, note.values()), None)
