"""The report's languages. Each but English is a folder: a glossary, and a gettext catalogue."""

import re
import tomllib
from functools import cache
from pathlib import Path
from typing import Any

from refpoints.measures import language_in
from refpoints.text import ENGLISH, FORM, Language

FOLDER = Path(__file__).parent
GLOSSARY = "glossary.toml"
MESSAGES = "messages.po"


@cache
def load_language(code: str, measure: str = "t") -> Language:
    """`measure` is that of the stock's SSB."""
    if measure != "t":
        return language_in(load_language(code), measure)
    if code == ENGLISH.code:
        return ENGLISH
    own = glossary(code)
    # A translator types plain spaces, as a no-break space cannot be told from one by eye.
    unbroken = re.compile(own["marks"]["no_break"])
    translations = {
        english: unbroken.sub("\N{NBSP}", translated)
        for english, translated in catalogue(code, obsolete=True).items()
    }
    marks = own["marks"]
    return Language(
        code,
        marks["decimal"],
        marks["thousands"],
        translations,
        marks["percent"],
        own["symbols"],
        rewording=own["rewording"],
    )


def translated_codes() -> list[str]:
    return sorted(path.parent.name for path in FOLDER.glob(f"*/{GLOSSARY}"))


def glossary(code: str) -> dict[str, Any]:
    return tomllib.loads((FOLDER / code / GLOSSARY).read_text(encoding="utf-8-sig"))


def catalogue(code: str, obsolete: bool = False) -> dict[str, str]:
    """The finished translations, keyed by the English template and any form, which is an entry's context.

    Stored results keep their English templates, so a report also needs the `obsolete` entries.
    """
    from babel.messages.pofile import read_po

    with (FOLDER / code / MESSAGES).open("rb") as file:
        found = read_po(file, abort_invalid=True)
    return {
        FORM.join(filter(None, [str(entry.id), entry.context])): str(entry.string)
        for entry in [*(found.obsolete.values() if obsolete else ()), *found]
        if entry.id and entry.string and not entry.fuzzy
    }
