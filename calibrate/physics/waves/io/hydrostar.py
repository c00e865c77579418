"""HydroStar's .rao files: after the header, each row is a frequency, then one or two numbers for each heading."""

import math
import re
from pathlib import Path

from calibrate.physics.waves.io.rao_table import (
    FREQUENCY_RANGE,
    MOMENT_PER_METRE,
    PERIOD_RANGE,
    SPEED,
    SPEED_RANGE,
    RaoPoint,
)
from ship_database.findings import Findings, InputError, quoted
from ship_database.reading.files import Source, decode, read_bytes
from ship_database.reading.quantities import read_quantity, words
from ship_database.reading.workbooks import is_workbook

_KEY = re.compile(r"(?i)#\s*(RAOTYPE|COMPONENT|UNIT|NBHEADING|HEADING|Forward speed|Waterdepth)\b\s*:?(.*)")
_AXIS = re.compile(r"#-+\s*([^-\s].*?)\s*-+$")
_NUMBER = re.compile(r"(?i)[-+]?(\d+\.?\d*|\.\d+)([ed][-+]?\d{1,2})?")


def is_hydrostar(path: Path) -> bool:
    content, _ = read_bytes(path)
    return not is_workbook(content) and bool(re.search(r"(?im)^\s*#\s*NBHEADING", decode(content, path, Findings())))


def read_hydrostar(path: Path, findings: Findings) -> tuple[list[RaoPoint], Source]:
    content, source = read_bytes(path)
    lines = [
        (f"{path}, line {number}", line.strip())
        for number, line in enumerate(decode(content, path, findings).split("\n"), start=1)
        if line.strip()
    ]
    comments = [(place, line) for place, line in lines if line.startswith("#")]
    header = _header(path, comments)
    factor, speed = _check_quantity(header, findings), _speed(path, header, findings)
    headings = _numbers(*header["HEADING"], findings) or []
    if headings and (header["NBHEADING"][1] != str(len(headings)) or max(map(abs, headings)) > 360):
        findings.error(
            f"{header['HEADING'][0]}: there are {len(headings)} headings, up to {max(headings):g}; expected "
            f"{quoted(header['NBHEADING'][1])} as NBHEADING says, within 360°."
        )
    rows = [(place, _numbers(place, line, findings)) for place, line in lines if not line.startswith("#")]
    has_pairs = any(row and len(row) > 1 + len(headings) for _, row in rows)
    is_period = _axis_is_period(path, comments, findings)
    is_complex = _is_real_and_imaginary(path, comments, has_pairs, findings)
    if not any(line.upper().startswith("#ENDFILE") for _, line in comments):
        findings.warn(f"{path.name} has no #ENDFILE line; check that it was not cut short.")

    points, count = [], len(headings)
    low, high = PERIOD_RANGE if is_period else FREQUENCY_RANGE
    width = 1 + count * (2 if has_pairs or is_complex else 1)
    for place, row in rows:
        if not row or not count:
            continue
        first, second = row[1 : count + 1], row[count + 1 :]
        if len(row) != width:
            findings.error(f"{place}: the row has {len(row)} numbers; expected {width} for {count} headings.")
        elif not low <= row[0] <= high:
            findings.error(f"{place}: the first number is {row[0]:g}; expected {low:g} to {high:g}.")
        elif not is_complex and (min(first) < 0 or max(map(abs, second), default=0) > 360.5):
            findings.error(f"{place}: expected {count} amplitudes, none negative, and then {count} phases within 360°.")
        elif row[0] > 0:
            frequency = 2 * math.pi / row[0] if is_period else row[0]
            amplitudes = map(math.hypot, first, second) if is_complex else first
            points += [
                RaoPoint(speed, heading, frequency, factor * amplitude, place)
                for heading, amplitude in zip(headings, amplitudes, strict=True)
            ]
    findings.raise_errors()
    return points, source


def _header(path: Path, comments: list[tuple[str, str]]) -> dict[str, tuple[str, str]]:
    """The place and text of each key."""
    header: dict[str, tuple[str, str]] = {}
    problems = []
    for place, line in comments:
        if match := _KEY.match(line):
            key = match[1].upper()
            if key in header:
                problems.append(f"{place}: {key} is given again; expected one transfer function in the file.")
            header[key] = place, match[2].strip()
    problems += [
        f"{path}: the header has no #{key} line with a value; expected one, as HydroStar writes it."
        for key in ("UNIT", "NBHEADING", "HEADING")
        if not header.get(key, ("", ""))[1]
    ]
    if problems:
        raise InputError(*problems)
    return header


def _check_quantity(header: dict[str, tuple[str, str]], findings: Findings) -> float:
    """The factor to MNm/m, if this is a vertical bending moment: a pitch moment has the same unit and component."""
    for key, wanted, meaning in (
        ("RAOTYPE", "internalload", "a load on a section"),
        ("COMPONENT", "5", "vertical bending"),
    ):
        place, text = header.get(key, (header["UNIT"][0], None))
        if text is None:
            findings.warn(f"{place.rpartition(',')[0]} has no #{key} line; it was taken to hold {meaning}.")
        elif "".join(words(text)) != wanted:
            findings.error(f"{place}: {key} is {quoted(text)}; expected {wanted.upper()}, {meaning}.")
    place, unit = header["UNIT"]
    factor = MOMENT_PER_METRE.factor(unit) if "/" in unit else None
    if factor is None:
        findings.error(
            f"{place}: UNIT is {quoted(unit)}; expected a moment per metre of wave amplitude, such as N.m/m."
        )
    return factor or 1.0


def _speed(path: Path, header: dict[str, tuple[str, str]], findings: Findings) -> float:
    # Deep water is written as Inf., or as 0.
    if (depth := header.get("WATERDEPTH")) and (number := _NUMBER.match(depth[1])) and float(number[1]):
        findings.warn(f"{path.name} is for a water depth of {quoted(depth[1])}; the spectra are those of deep water.")
    if "FORWARD SPEED" not in header:
        findings.warn(f"{path.name} gives no forward speed; zero was assumed.")
        return 0.0
    place, text = header["FORWARD SPEED"]
    try:
        speed = read_quantity(text, SPEED, mark=".").value
        if not SPEED_RANGE[0] <= speed <= SPEED_RANGE[1]:
            raise ValueError(f"{quoted(text)}; expected {SPEED_RANGE[0]:g} to {SPEED_RANGE[1]:g} m/s")
    except ValueError as error:
        findings.error(f"{place}: the forward speed is {error}.")
        return 0.0
    return speed


def _axis_is_period(path: Path, comments: list[tuple[str, str]], findings: Findings) -> bool:
    for place, line in comments:
        if match := _AXIS.match(line):
            name = "".join(words(match[1]))
            if name not in ("wrs", "wrads", "ts"):
                findings.error(f"{place}: the first column is {quoted(match[1])}; expected the wave's w(r/s) or T(s).")
            return name == "ts"
    findings.warn(f"{path.name} does not name its first column; it was taken as the wave frequency in rad/s.")
    return False


def _is_real_and_imaginary(path: Path, comments: list[tuple[str, str]], has_pairs: bool, findings: Findings) -> bool:
    text = "\n".join(line for _, line in comments)
    is_complex = bool(re.search(r"(?im)^#\s*(RE(AL)?\s*/\s*IM(AG\w*)?|COS\s*/\s*SIN)\s*$", text))
    if has_pairs and not is_complex and not re.search(r"(?i)AMP\w*\s*/\s*PHASE", text):
        findings.warn(f"{path.name} has no AMP/PHASE line; its rows were taken as amplitudes, then phases.")
    return is_complex


def _numbers(place: str, text: str, findings: Findings) -> list[float] | None:
    """Fortran's numbers, which have neither separators nor units."""
    items = text.split()
    if wrong := [item for item in items if not _NUMBER.fullmatch(item)]:
        findings.error(
            f"{place}: {quoted(wrong[0])} is not a number; expected numbers such as 1.5E+06, with spaces between."
        )
        return None
    return [float(item.lower().replace("d", "e")) for item in items]
