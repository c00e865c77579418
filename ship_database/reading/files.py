"""Bytes and text from users' files, within stated limits."""

import codecs
import hashlib
import locale
import re
from dataclasses import dataclass
from pathlib import Path

from ship_database.findings import Findings, InputError

MOST_BYTES = 200_000_000
FRAME = Path("DataFrame")
"""Stands for the file of a table that was given in memory. Paths in it are relative to the working folder."""

_MARKS = (
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF32_LE, "utf-32"),  # before UTF-16, whose mark it starts with
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257", "cp932", "gbk", "cp949", "cp950"]


@dataclass(frozen=True)
class Source:
    """A file that a result rests on."""

    path: Path
    """Absolute; but that of a DataFrame or a dict is only a name."""
    sha256: str


def beside(file: Path, written: str) -> Path:
    """A path written in a file: relative to that file, with either kind of slash."""
    return file.parent / written.replace("\\", "/")


def read_bytes(path: Path, most_bytes: int = MOST_BYTES) -> tuple[bytes, Source]:
    try:
        if path.is_dir():
            raise InputError(f"{path}: this is a folder; expected a file.")
        too_large = path.stat().st_size > most_bytes
        with path.open("rb") as file:
            content = b"" if too_large else file.read(most_bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except PermissionError:
        raise InputError(f"{path}: cannot be read; if it is open in another program, close it there.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{path}: cannot be read ({getattr(error, 'strerror', error)}).") from None
    if too_large or len(content) > most_bytes:
        raise InputError(f"{path}: the file is larger than the limit of {most_bytes / 1e6:g} MB.")
    if not content.strip():
        raise InputError(f"{path}: the file is empty.")
    return content, Source(path.absolute(), hashlib.sha256(content).hexdigest())


def decode(content: bytes, path: Path, findings: Findings) -> str:
    """Text with plain line ends. A code page, which no file declares, is guessed with a warning."""
    encoding = _unicode_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"{path}: byte {error.start} is not {encoding} text; the file is damaged.") from None
        if len(re.findall("[^\0-\x7f]", content.decode(errors="ignore"))) > 3 * content.decode(errors="replace").count(
            "\ufffd"
        ):
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{path}, line {line}: the file is UTF-8, but holds a byte that is not; retype it."
            ) from None
        encoding = _code_page(content)
        text = content.decode(encoding, errors="replace")
        findings.warn(
            f"{path.name} is not Unicode text, and was read as Windows code page {encoding}. "
            "Numbers are not affected; if names look wrong, save it as UTF-8."
        )
    if "\0" in text:
        raise InputError(f"{path}: this is not a text file, nor a workbook of a known kind.")
    return re.sub(r"\r\r?\n?", "\n", text).lstrip("\ufeff").removesuffix("\x1a")


def _unicode_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    start = content[:2000]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 5 > 4 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _code_page(content: bytes) -> str:
    own = locale.getencoding().replace("cp936", "gbk")
    if own in _CODE_PAGES and "\ufffd" not in content.decode(own, errors="replace"):
        return own  # a few names say little; Excel on this computer would have used this one
    # Western text has an accented letter here and there; other scripts have whole words of high bytes.
    words = re.findall(rb"[\x80-\xff][\x80-\xff@-~ ]*[\x80-\xff][@-~]?", content[:200_000])
    foreign = [word for word in words if re.search(rb"[\x80-\xff]{3}|(?:[\x81-\x9f][@-~]){2}", word)]
    if not foreign:
        return "cp1252"
    from charset_normalizer import from_bytes

    for match in from_bytes(b" ".join(foreign), cp_isolation=_CODE_PAGES, threshold=0.5):
        # Short names in a one-byte script also decode as Japanese, but then to half-width kana.
        if not re.search("[\uff61-\uff9f]", str(match)):
            return match.encoding
    return "cp1252"
