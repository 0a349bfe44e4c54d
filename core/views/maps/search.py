"""Finding areas by name."""

import unicodedata

from ...study import Areas


def search_labels(areas: Areas) -> dict[str, str]:
    """A label for each id, in alphabetical order. It has the id too, as names can repeat."""
    pairs = sorted(zip(map(str, areas.names.tolist()), areas.ids.tolist(), strict=True))
    return {key: name if name == key else f"{name} ({key})" for name, key in pairs}


def search_areas(areas: Areas, words: str) -> list[str]:
    """Ids of the areas whose name or id equals the words or, if none does, contains them."""
    wanted = _normalised(words)
    if not wanted:
        return []
    texts = [
        (key, _normalised(key), _normalised(name))
        for key, name in zip(areas.ids.tolist(), areas.names.tolist(), strict=True)
    ]
    exact = [key for key, *labels in texts if wanted in labels]
    return exact or [key for key, *labels in texts if any(wanted in text for text in labels)]


def _normalised(text: object) -> str:
    letters = unicodedata.normalize("NFKD", str(text).casefold().strip())
    if letters.isascii():
        return letters
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
