"""Listing the files in a folder or a zip. A zip is read where it lies, and never unpacked."""

import io
import lzma
import os
import re
import stat
import threading
import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from nnd_widgets.errors import InputError

_LARGEST_FILE = 200 * 2**20
_DEEPEST = 3  # zips within the download
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    OSError,
    EOFError,
    ValueError,
    NotImplementedError,
)
_UTF8_NAMES, _ENCRYPTED = 0x800, 0x1
_one_reader = threading.RLock()


@dataclass(frozen=True, slots=True)
class File:
    """A file in the download. `members` leads to it through zips, and `refusal` bars reading it."""

    parts: tuple[str, ...]
    size: int
    source: Path
    members: tuple[int, ...] = ()
    refusal: str = ""

    def __str__(self) -> str:
        return "/".join(self.parts)

    def read(self) -> bytes:
        """The content. InputError says why there is none."""
        if self.refusal:
            raise InputError(self.refusal)
        try:
            if not self.members:
                return self.source.read_bytes()
            with _one_reader:
                archive = _open(self.source, self.members[:-1])
                with archive.open(archive.infolist()[self.members[-1]]) as member:
                    return member.read(self.size + 1)  # a zip may lie about its sizes
        except _DAMAGE as error:
            raise InputError(f"it could not be read ({error})") from None


@dataclass
class _Allowance:
    """How much more a zip may hold, with all the zips inside it."""

    files: int
    size: int


def list_files(source: Path, skip: Collection[Path] = ()) -> list[File]:
    """Every file in a folder, a zip or a single file, with the zips among them opened."""
    if source.is_dir():
        files = list(_walk(source, {path.resolve() for path in skip}))
    elif not source.is_file():
        raise InputError(f"There is no file or folder {source}.")
    elif source.suffix.lower() == ".zip":
        try:
            files = _members(File((), 0, source), _Allowance(files=200_000, size=50 * 2**30))
        except InputError as error:
            raise InputError(f"{source.name} was refused: {error}.") from None
    else:
        files = [_sized(File((source.name,), source.stat().st_size, source))]
    return [found for file in files for found in _opened_or_refused(file)]


def close_zips() -> None:
    """Let go of the zips that are being kept open."""
    _open.cache_clear()


@lru_cache(maxsize=4)
def _open(source: Path, members: tuple[int, ...]) -> zipfile.ZipFile:
    if not members:
        return zipfile.ZipFile(source)
    return zipfile.ZipFile(io.BytesIO(File((), _LARGEST_FILE, source, members).read()))


def _walk(root: Path, skip: set[Path]) -> Iterator[File]:
    inside = root.resolve()
    closed: list[OSError] = []
    for folder, folders, names in os.walk(root, onerror=closed.append):
        here = Path(folder)
        folders[:] = sorted(name for name in folders if (here / name).resolve() not in skip)
        for name in sorted(names + [name for name in folders if (here / name).is_symlink()]):
            path = here / name
            target = Path(os.path.realpath(path))
            file = File(tuple(map(_legible, path.relative_to(root).parts)), 0, path)
            if target in skip:
                continue
            if not target.is_relative_to(inside):
                yield replace(file, refusal="it is a link that points outside its folder")
            elif not path.is_file():
                yield replace(file, refusal="it is not an ordinary file")
            else:
                yield _sized(replace(file, size=path.stat().st_size))
    for error in closed:
        parts = Path(error.filename).relative_to(root).parts or (root.name,)
        yield File(parts, 0, root, refusal="it is a folder that could not be opened")


def _legible(name: str) -> str:
    """A name on disk need not be text."""
    return os.fsencode(name).decode("utf-8", errors="backslashreplace")


def _sized(file: File) -> File:
    if file.size <= _LARGEST_FILE or (_is_zip(file) and not file.members):
        return file
    return replace(file, refusal=f"it is too large, at over {_LARGEST_FILE // 2**20} MB")


def _is_zip(file: File) -> bool:
    name = file.parts[-1].lower()
    return name.endswith(".zip") and not name.startswith("._") and not file.refusal


def _opened_or_refused(file: File) -> list[File]:
    allowance = _Allowance(files=20_000, size=2**30)
    try:
        return _opened(file, _DEEPEST, allowance) or [replace(file, refusal="the zip is empty")]
    except InputError as error:
        return [replace(file, refusal=f"the zip was refused: {error}")]


def _opened(file: File, depth: int, allowance: _Allowance) -> list[File]:
    if not _is_zip(file):
        return [file]
    if depth == 0:
        raise InputError(f"it is too deep, with more than {_DEEPEST} zips inside one another")
    members = _members(file, allowance)
    return [found for member in members for found in _opened(member, depth - 1, allowance)]


def _members(file: File, allowance: _Allowance) -> list[File]:
    """The files in one zip, whose number and size are taken from the allowance."""
    try:
        with _one_reader:
            entries = _open(file.source, file.members).infolist()
    except _DAMAGE:
        raise InputError("it is damaged, or is not a zip") from None
    allowance.files -= len(entries)
    allowance.size -= sum(entry.file_size for entry in entries)
    if allowance.files < 0:
        raise InputError("it holds too many files")
    if allowance.size < 0:
        raise InputError("it is too large when unpacked")
    files = []
    for index, entry in enumerate(entries):
        parts = _parts(entry)
        if parts and not entry.filename.endswith(("/", "\\")):
            refusal = "it needs a password" if entry.flag_bits & _ENCRYPTED else ""
            route = (*file.members, index)
            files.append(File(file.parts + parts, entry.file_size, file.source, route, refusal))
    return [_sized(member) for member in files]


def _parts(entry: zipfile.ZipInfo) -> tuple[str, ...]:
    name = entry.filename
    if not entry.flag_bits & _UTF8_NAMES:
        # macOS writes UTF-8 names without saying so.
        name = name.encode("cp437", errors="replace").decode("utf-8", errors="replace")
        name = entry.filename if "\ufffd" in name else name
    parts = re.split(r"[/\\]", name)
    if ".." in parts or re.match(r"[/\\]|[A-Za-z]:", name):
        raise InputError(f"{name!r} in it points outside its folder")
    if stat.S_ISLNK(entry.external_attr >> 16):
        raise InputError(f"{name!r} in it is a link, which could point outside its folder")
    return tuple(part for part in parts if part not in ("", "."))
