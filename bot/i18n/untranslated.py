"""`python -m bot.i18n.untranslated LANGUAGE` prints the messages that a language lacks, as `.po` entries."""

import sys

from babel import Locale, UnknownLocaleError
from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

from bot.i18n.catalogue import LANGUAGES, catalogue_file, catalogues, messages


def read_catalogue(language: str, name: str) -> Catalog:
    with catalogue_file(language, name).open("rb") as file:
        return read_po(file, locale=language, abort_invalid=True)


def untranslated(language: str, name: str) -> Catalog:
    """Each entry has the notes for its translator, and its wording in the languages that have it."""
    begun = catalogue_file(language, name).is_file()
    done = {key for key, forms in (messages(language, name) if begun else {}).items() if all(forms)}
    lacking = Catalog(locale=language)
    for source in (each for each in LANGUAGES if name in catalogues(each)):
        for message in read_catalogue(source, name):
            key = message.id[0] if isinstance(message.id, tuple | list) else message.id
            if key and (message.context, key) not in done:
                wording = [f"{source}: {form}" for form in messages(source, name)[message.context, key]]
                notes = [*message.auto_comments, *wording]
                lacking.add(message.id, context=message.context, auto_comments=notes)
    return lacking


def main(arguments: list[str]) -> str | None:
    """Returns the complaint, if there is one."""
    if len(arguments) != 1:
        return "Name one language, such as zh_Hant."
    language = arguments[0]
    try:
        Locale.parse(language)
    except (UnknownLocaleError, ValueError):
        return f"{language} is not a language code. Write it as in zh_Hant or ja."
    total = 0
    for name in sorted({name for each in LANGUAGES for name in catalogues(each)}):
        if lacking := untranslated(language, name):
            sys.stdout.buffer.write(f"# locales/{language}/{name}.po\n\n".encode())
            write_po(sys.stdout.buffer, lacking, omit_header=True, width=110)
            total += len(lacking)
    print(f"Messages to translate into {language}: {total}", file=sys.stderr)
    return None


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
