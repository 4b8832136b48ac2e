"""Writes the files of one release."""

import asyncio
import json
import sqlite3
import textwrap
from contextlib import closing
from datetime import datetime
from pathlib import Path
from tempfile import TemporaryDirectory

from bot.chat.dialogues import ROUTES
from bot.i18n import Translator
from bot.i18n.catalogue import ENGLISH, catalogues, messages
from bot.store.tables.common.forms import StoredForm
from tests.operations import later_meeting, surface
from tests.operations.old_release import RELEASES, dump, unpack, whole_meeting
from tests.web.entering import texting_site

_CACHES = ("running_totals",)


def keep_release(folder, version):
    """Gives the files' paths."""
    with TemporaryDirectory() as scratch:
        first, path = unpack(RELEASES / "0.1.0.sql.xz", Path(scratch) / "0.1.0.db"), Path(scratch) / "new.db"
        may_be_empty = {*_rows_by_table(first), *_CACHES}
        kept = asyncio.run(_hold_meetings(path))
        empty = [name for name, rows in _rows_by_table(path).items() if not rows and name not in may_be_empty]
        assert not empty, f"have later_meeting.py write to {empty}"
        files = {
            ".sql.xz": dump(path),
            ".json": json.dumps(kept, ensure_ascii=False, indent=1).encode(),
            "-archive.zip": asyncio.run(finish_later_meeting(path, kept)),
            "-surface.txt": "".join(f"{each}\n" for each in sorted(surface.offered(first))).encode(),
            "-names.toml": _stored_names(version).encode(),
        }
    for ending, content in files.items():
        (folder / f"{version}{ending}").write_bytes(content)
    return [folder / f"{version}{ending}" for ending in files]


async def _hold_meetings(path):
    async with texting_site(path, **later_meeting.SETTINGS) as site:
        await whole_meeting(site.world)
        return await later_meeting.hold_until_mid_vote(site)


async def finish_later_meeting(path, kept):
    async with texting_site(path, now=datetime.fromisoformat(kept["now"])) as site:
        return await later_meeting.finish(site, kept)


def _rows_by_table(path):
    with closing(sqlite3.connect(path)) as database:
        names = [name for (name,) in database.execute("SELECT name FROM sqlite_master WHERE type = 'table'")]
        return {name: database.execute(f'SELECT count(*) FROM "{name}"').fetchone()[0] for name in names}


def form_classes(base=StoredForm):
    return [each for child in base.__subclasses__() for each in (child, *form_classes(child))]


def _stored_names(version):
    t = Translator(ENGLISH)
    keys = (key for name in catalogues(ENGLISH) for _, key in messages(ENGLISH, name))
    groups = {
        "forms": {each.stored_kind for each in form_classes()},
        "audit_keys": {key for key in keys if ".deed" in key and key not in t.stored(key, "1")},
    }
    for kind, name in ROUTES.handlers:
        groups.setdefault(kind, set()).add(name)
    heading = f"# The names that {version} wrote into its database, and into the buttons that it sent.\n"
    return heading + "".join(
        f'\n{group} = """\n{textwrap.fill(" ".join(sorted(names)), 110, break_on_hyphens=False)}\n"""\n'
        for group, names in groups.items()
    )
