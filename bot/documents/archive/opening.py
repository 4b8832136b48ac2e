"""Reads a zip that anyone may have made, in pieces and within limits. Nothing is ever unpacked to disk."""

import io
import json
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from hashlib import file_digest
from pathlib import Path, PurePosixPath

from pydantic import ValidationError

from bot import progress
from bot.documents.archive.manifest import FORMAT, MANIFEST, VERSION, Manifest
from bot.documents.spool import CHUNK
from bot.readers.source import Source
from rules.findings import Refused, refusal

MOST_MEGABYTES = 1024  # unpacked, without the scans. A million holders and 100,000 voters take a third
_WITH_SCANS = 4  # times as much. They are only hashed, and never held in memory
_MOST_FILES = 20_000  # nearly all of them scans
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)  # the others cannot be unpacked within a limit
_LITTER = {"__MACOSX", ".DS_Store", "Thumbs.db", "desktop.ini"}
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, OverflowError, RuntimeError, ValueError)


class Files(Mapping[str, str]):
    """The SHA-256 of each file in an archive, by name. Each has been read once, so none is damaged."""

    def __init__(self, packed: zipfile.ZipFile, members: dict[str, zipfile.ZipInfo]) -> None:
        self._packed, self._members, self._digests = packed, members, dict[str, str]()
        for name in members:
            progress.report("archive.progress.checking", name=name)
            with self.open(name) as member:
                self._digests[name] = file_digest(member, "sha256").hexdigest()

    def __getitem__(self, name: str) -> str:
        return self._digests[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._digests)

    def __len__(self) -> int:
        return len(self._digests)

    def open(self, name: str) -> io.BufferedReader:
        """Read it in pieces, which unpacks no more than its header states."""
        if name not in self._members:
            raise refusal("archive.fault.file-missing", name=name)
        return io.BufferedReader(self._packed.open(self._members[name]), CHUNK)  # type: ignore[arg-type]

    def read(self, name: str) -> bytes:
        with self.open(name) as member:
            return member.read(self._members[name].file_size)


def archive_at(path: str) -> Source | Path:
    """A zip is left on the disk. Anything else, such as a holder's file, is read."""
    with suppress(OSError, ValueError):  # reading it says why
        if Path(path).stat().st_size > _WITH_SCANS * MOST_MEGABYTES * 2**20:
            raise _too_large(path, MOST_MEGABYTES)
        if Path(path).is_file():  # and not a pipe, which can be read only once
            with Path(path).open("rb") as file:
                if file.read(2) == b"PK":
                    return Path(path)
    return Source.from_path(path)


@contextmanager
def open_archive(source: Source | Path, most_megabytes: int) -> Iterator[tuple[Manifest, Files]]:
    """The manifest, and every other file."""
    if isinstance(source, Source) and not source.content.startswith(b"PK"):
        raise refusal("archive.not-a-zip", file=source.name)
    with ExitStack() as closing:
        try:
            file = source if isinstance(source, Path) else io.BytesIO(source.content)
            packed = closing.enter_context(zipfile.ZipFile(file))
            members = _members(source.name, packed, most_megabytes)
            listing = Files(packed, {MANIFEST: members.pop(MANIFEST)}).read(MANIFEST)
            files = Files(packed, members)
        except _DAMAGE:
            raise refusal("archive.damaged", file=source.name) from None
        yield _manifest(source.name, listing), files


def _members(file: str, packed: zipfile.ZipFile, most_megabytes: int) -> dict[str, zipfile.ZipInfo]:
    members = [
        each
        for each in packed.infolist()
        if not each.filename.endswith("/") and not _LITTER & set(PurePosixPath(each.filename).parts)
    ]
    most = most_megabytes * 2**20
    if len(members) > _MOST_FILES or sum(each.file_size for each in members) > _WITH_SCANS * most:
        raise _too_large(file, most_megabytes)
    if any(each.flag_bits & 1 or each.compress_type not in _METHODS for each in members):
        raise refusal("archive.locked", file=file)
    # Someone who unpacks it and packs it again usually adds one folder round it all.
    manifests = [each.filename for each in members if PurePosixPath(each.filename).name == MANIFEST]
    if not manifests:
        raise refusal("archive.foreign", file=file)
    folder = min(manifests, key=len).removesuffix(MANIFEST)
    named: dict[str, zipfile.ZipInfo] = {}
    for each in members:
        name = each.filename.removeprefix(folder)
        if named.setdefault(name, each) is not each:  # a reader could be shown one while the other is checked
            raise refusal("archive.twice", file=file, name=name)
    if sum(each.file_size for name, each in named.items() if not name.startswith("scans/")) > most:
        raise _too_large(file, most_megabytes)
    return named


def _too_large(file: str, megabytes: int) -> Refused:
    limits = {"most": megabytes, "in_all": _WITH_SCANS * megabytes, "files": _MOST_FILES}
    return refusal("archive.too-large", file=file, **limits)


def _manifest(file: str, content: bytes) -> Manifest:
    try:
        fields = json.loads(content)
    except (ValueError, RecursionError):
        raise refusal("archive.bad-manifest", file=file) from None
    if not isinstance(fields, dict) or fields.get("format") != FORMAT:
        raise refusal("archive.foreign", file=file)
    if isinstance(fields.get("version"), int) and fields["version"] > VERSION:
        raise refusal("archive.newer", file=file, found=fields["version"], known=VERSION)
    try:
        return Manifest.model_validate(fields)
    except ValidationError:
        raise refusal("archive.bad-manifest", file=file) from None
