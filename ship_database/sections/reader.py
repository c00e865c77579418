"""A checked section from a TOML file or a workbook."""

import os
from pathlib import Path
from typing import Any

from ship_database.findings import Findings, InputError
from ship_database.reading.files import read_bytes
from ship_database.reading.toml_file import read_toml
from ship_database.reading.workbooks import is_workbook
from ship_database.sections.checks import check_section, plate_fault
from ship_database.sections.clashes import warn_of_clashes
from ship_database.sections.file_format import MemberEntry, SectionDocument
from ship_database.sections.geometry import line_of, network_of
from ship_database.sections.model import Plate, Section, SectionFile, Stiffeners
from ship_database.sections.placing import placed_stiffeners
from ship_database.sections.rounding import fitted_plates, fitted_stiffeners
from ship_database.sections.slips import warn_of_slips, warn_of_unequal_spans
from ship_database.sections.workbook import read_workbook_entries

_MOST_STIFFENERS = 20_000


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
        keys = {key: value for key, value in entry if key not in ("on", "first_m", "spacing_m")}
        return keys | {"span_m": entry.span_m or settings.span_m, "place": place}

    for plate, _ in plates:
        if plate.framing == "transverse" and plate.span_m is None and settings.span_m is not None:
            findings.warn(
                f"Some transversely framed plates give no span_m, so the section's {settings.span_m:g} m was taken as "
                "their frame spacing. Give each its own span_m.",
                plate.part,
            )
    if (settings.length_m is None) != (settings.block_coefficient is None):
        findings.error(f"{path}: one of length_m and block_coefficient is missing; expected both, or neither.")
    plating = fitted_plates(tuple(Plate(**fields(*placed)) for placed in plates))
    # What stands on a faulty plate cannot be placed; the fault is reported below.
    is_sound = not any(map(plate_fault, plating))
    lines = [line_of(plate) for plate in plating] if is_sound else []
    runs: list[Stiffeners] = []
    count = 0
    for entry, place in stiffeners:
        before = len(runs)
        with findings.gathering():
            if entry.on is None:
                runs += fitted_stiffeners(Stiffeners(**fields(entry, place)), lines)
            elif is_sound:
                runs += placed_stiffeners(entry, plating, settings.span_m, place)
        count += sum(run.count for run in runs[before:])
        if count > _MOST_STIFFENERS:
            raise InputError(f"{path}: there are more than the limit of {_MOST_STIFFENERS:,} stiffeners.")
    section = Section(
        plates=plating,
        stiffeners=tuple(runs),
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
