"""A checked section from a TOML file or a workbook."""

import os
from pathlib import Path
from typing import Any

from ship_database.findings import Findings
from ship_database.reading.files import read_bytes
from ship_database.reading.toml_file import read_toml
from ship_database.reading.workbooks import is_workbook
from ship_database.sections.checks import check_section
from ship_database.sections.clashes import warn_of_clashes
from ship_database.sections.file_format import MemberEntry, SectionDocument
from ship_database.sections.geometry import network_of
from ship_database.sections.model import Plate, Section, SectionFile, Stiffeners
from ship_database.sections.slips import warn_of_slips, warn_of_unequal_spans
from ship_database.sections.workbook import read_workbook_entries


def read_section(path: str | os.PathLike[str]) -> SectionFile:
    path, findings = Path(path), Findings()
    content, source = read_bytes(path)
    if is_workbook(content):
        settings, plates, stiffeners = read_workbook_entries(path, findings)
    else:
        document, source = read_toml(path, SectionDocument, findings)
        settings = document
        plates = [(entry, f"{path}, plates[{n}] ({entry.part})") for n, entry in enumerate(document.plates, 1)]
        stiffeners = [
            (entry, f"{path}, stiffeners[{n}] ({entry.part})") for n, entry in enumerate(document.stiffeners, 1)
        ]

    def fields(entry: MemberEntry, place: str) -> dict[str, Any]:
        if entry.span_m is None and settings.span_m is None:
            findings.error(
                f"{path}: span_m is missing; expected the distance between transverse frames in m, "
                "for the whole section or on every member."
            )
        return dict(entry) | {"span_m": entry.span_m or settings.span_m, "place": place}

    for plate, _ in plates:
        if plate.framing == "transverse" and plate.span_m is None and settings.span_m is not None:
            findings.warn(
                f"Some transversely framed plates give no span_m, so the section's {settings.span_m:g} m was taken as "
                "their frame spacing. Give each its own span_m.",
                plate.part,
            )
    if (settings.length_m is None) != (settings.block_coefficient is None):
        findings.error(f"{path}: one of length_m and block_coefficient is missing; expected both, or neither.")
    section = Section(
        plates=tuple(Plate(**fields(*placed)) for placed in plates),
        stiffeners=tuple(Stiffeners(**fields(*placed)) for placed in stiffeners),
        symmetric=settings.symmetric,
        origin=settings.origin,
        length_m=settings.length_m,
        block_coefficient=settings.block_coefficient,
    )
    doubts = Findings()
    with findings.gathering():
        check_section(section, str(path), doubts)
        doubts.raise_errors()
    findings.raise_errors()
    network = network_of(section)
    own_span = {place for entry, place in (*plates, *stiffeners) if entry.span_m is not None}
    warn_of_clashes(section, network, doubts)
    warn_of_slips(section, network, doubts)
    warn_of_unequal_spans(section, network, own_span, doubts)
    # A fleet may name many section files.
    return SectionFile(section, source, (*findings.warnings, *(f"{path.name}: {text}" for text in doubts.warnings)))
