"""The parts of a zipped workbook."""

import posixpath
import zipfile
from urllib.parse import unquote

from ship_database.reading.formats.cells import xml_root


class Package:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._names = {_plain(name): name for name in archive.namelist()}

    def __contains__(self, part: str) -> bool:
        return _plain(part) in self._names

    def read(self, part: str) -> bytes:
        if part not in self:
            raise ValueError(f"its part {part} is missing")
        return self._archive.read(self._names[_plain(part)])

    def optional(self, part: str) -> bytes:
        return self.read(part) if part in self else b""

    def links(self, part: str) -> dict[str, tuple[str, str]]:
        """The kind and the name of each part that `part` refers to, by its identifier."""
        folder, name = posixpath.split(part)
        xml = self.optional(posixpath.join(folder, "_rels", f"{name}.rels"))
        return {
            link.get("Id"): (
                link.get("Type", "").rpartition("/")[2],
                posixpath.normpath(posixpath.join(folder, unquote(link.get("Target", "")).replace("\\", "/"))),
            )
            for link in (xml_root(xml) if xml else ())
        }

    def linked(self, part: str, kind: str) -> str:
        return next((name for found, name in self.links(part).values() if found == kind), "")


def _plain(name: str) -> str:
    return name.replace("\\", "/").lstrip("/").casefold()
