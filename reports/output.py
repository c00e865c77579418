"""Writing results so that nothing is lost: all of the files appear whole, or none changes."""

import json
import os
import shutil
from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any


class OutputError(Exception):
    """Results could not be written. Earlier files are as they were."""


def json_text(document: Any) -> str:
    """Strict JSON, in which a number that is missing or not finite is null."""
    return json.dumps(without_nan(document), indent=1, allow_nan=False)


def without_nan(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_nan(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [without_nan(entry) for entry in value]
    return None if isinstance(value, float) and value - value != 0 else value


def check_destination(folder: Path, names: Iterable[str], inputs: Collection[Path] = ()) -> None:
    """Refuse what can be foreseen, so that a long run does not end in an error."""
    with as_output_error(folder):
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        if not existing.is_dir():
            raise OutputError(f"{existing} is a file; expected a folder to write into.")
        for target in (folder / name for name in names):
            if target.is_dir():
                raise OutputError(f"{target} is a folder; expected a file, or nothing.")
            if target.exists() and any(path.exists() and target.samefile(path) for path in inputs):
                raise OutputError(f"{target} is an input, and will not be overwritten. Choose another output.")
            # Excel's owner file drops up to two letters of a long name; the last is LibreOffice's.
            for lock in (f"~${target.name}", f"~${target.name[2:]}", f".~lock.{target.name}#"):
                if (folder / lock).exists():
                    raise OutputError(
                        f"{target} is open in Excel or another program. Close it and run again; "
                        f"if it is closed, delete the leftover file {lock}."
                    )


def publish(folder: Path, files: Mapping[str, bytes], inputs: Collection[Path] = ()) -> list[Path]:
    """Write the files beside the folder's others. On any failure or interruption, the old ones return."""
    check_destination(folder, files, inputs)
    with as_output_error(folder):
        folder.mkdir(parents=True, exist_ok=True)
        # Not mkdtemp's private folder: on Windows the results would inherit its permissions.
        staging = folder / f".hullcal-{os.urandom(6).hex()}"
        staging.mkdir()
        try:
            for number, content in enumerate(files.values()):
                with (staging / f"new-{number}").open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            _swap(folder, staging, list(files))
            shutil.rmtree(staging, ignore_errors=True)
        except BaseException:
            if not any(staging.glob("old-*")):  # else it holds the only copy of an earlier result
                shutil.rmtree(staging, ignore_errors=True)
            raise
    return [folder / name for name in files]


def _swap(folder: Path, staging: Path, names: list[str]) -> None:
    moves = [
        (folder / name, staging / f"new-{n}", staging / f"old-{n}-{Path(name).name}") for n, name in enumerate(names)
    ]
    try:
        for target, new, old in moves:
            target.parent.mkdir(exist_ok=True)
            if os.path.lexists(target):
                _move_aside(target, old)
            new.replace(target)
    except BaseException:
        for target, new, old in moves:
            with suppress(OSError):
                if os.path.lexists(old):
                    old.replace(target)
                elif not new.exists():
                    target.unlink()
        raise


def _move_aside(path: Path, aside: Path) -> None:
    try:
        path.replace(aside)
    except PermissionError:
        raise OutputError(
            f"{path} cannot be replaced: it is probably open in Excel or another program. Close it and run again."
        ) from None


@contextmanager
def as_output_error(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        raise OutputError(f"Cannot write to {folder}: {reason}. Earlier results are as they were.") from None
