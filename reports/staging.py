"""Putting a set of files into a folder, so that it never holds some of one run's and some of another's.

The files are written to a hidden folder, as `draft`, which is renamed `new` once they are whole. Then every earlier
file is moved aside to `old`, and only then are the new ones moved in. So a process that is killed leaves part of one
set at worst, and what is still in `new` is all that the next one needs to finish the work.
"""

import os
import shutil
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

_LOCK = ".hullcal-lock"
_STAGING = ".hullcal-unfinished"
_WAIT_S = 60


class OutputError(Exception):
    """Results could not be written. Earlier files are as they were."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """The system frees the lock of a process that is killed."""
    from filelock import FileLock, Timeout

    try:
        held = FileLock(folder / _LOCK).acquire(timeout=_WAIT_S)
    except Timeout:
        raise OutputError(
            f"Another hullcal is still writing to {folder} after {_WAIT_S:g} s. Let it end, or choose another folder."
        ) from None
    with held:
        try:
            yield
        finally:
            # While it is held, so that a waiting process starts afresh. On Windows, filelock removes the file itself.
            with suppress(OSError):
                (folder / _LOCK).unlink()


def is_half_written(folder: Path) -> bool:
    """Whether a run is putting its files in place, or was killed while it did."""
    return bool(_waiting(folder))


def finish_earlier_write(folder: Path) -> str | None:
    """Put right what a killed process left in a folder that is now locked, and say what was done."""
    staging = folder / _STAGING
    if not staging.exists():
        return None
    waiting = _waiting(folder)
    edited = [
        name
        for name in waiting
        if (folder / name).exists() and (folder / name).stat().st_mtime > (staging / "new" / name).stat().st_mtime
    ]
    _move_in(folder, [name for name in waiting if name not in edited])
    _discard(staging)
    outcome = "Its remaining files were put in place" if waiting else "Its temporary files were removed"
    exceptions = f", except for those changed since ({', '.join(edited)})" if edited else ""
    return f"An earlier run was stopped while it wrote to {folder}. {outcome}{exceptions}, before this run wrote."


def replace_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """In a locked folder. On any failure or interruption, the earlier files return."""
    staging = folder / _STAGING
    try:
        # Not mkdtemp's private folder: on Windows the results would inherit its permissions.
        (staging / "draft").mkdir(parents=True)
        for name, content in files.items():
            _write(staging / "draft" / name, content)
        (staging / "draft").rename(staging / "new")
        _move_in(folder, files)
    except BaseException:
        with suppress(OSError):  # if the earlier files cannot return, they stay in the hidden folder
            _move_back(folder, files)
            _discard(staging)
        raise
    shutil.rmtree(staging, ignore_errors=True)


def _waiting(folder: Path) -> list[str]:
    new = folder / _STAGING / "new"
    return sorted(Path(parent, name).relative_to(new).as_posix() for parent, _, names in os.walk(new) for name in names)


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("wb") as file:
        file.write(content)
        file.flush()
        os.fsync(file.fileno())


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _move_in(folder: Path, names: Collection[str]) -> None:
    for name in names:
        try:
            if os.path.lexists(folder / name):
                _move(folder / name, folder / _STAGING / "old" / name)
        except PermissionError:
            raise OutputError(
                f"{folder / name} cannot be replaced: it is probably open in Excel or another program. "
                "Close it and run again."
            ) from None
    for name in names:
        _move(folder / _STAGING / "new" / name, folder / name)


def _move_back(folder: Path, names: Collection[str]) -> None:
    new, old = folder / _STAGING / "new", folder / _STAGING / "old"
    if not new.exists():
        return
    for name in names:
        if not (new / name).exists():
            _move(folder / name, new / name)
    for name in names:
        if os.path.lexists(old / name):
            _move(old / name, folder / name)


def _discard(staging: Path) -> None:
    """`new` goes at a stroke, since a part of it would later pass for the whole."""
    with suppress(FileNotFoundError):
        (staging / "new").rename(staging / "draft")
    shutil.rmtree(staging, ignore_errors=True)
