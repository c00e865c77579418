"""A transfer function as a plain table: a row for each frequency, heading and speed."""

import math
from pathlib import Path
from typing import NamedTuple

from calibrate.physics.waves.io.scatter_file import SECONDS
from calibrate.physics.waves.rao import KNOT
from ship_database.findings import Findings, InputError, quoted
from ship_database.reading.files import Source
from ship_database.reading.headings import Column
from ship_database.reading.quantities import MOMENT, Units, words
from ship_database.reading.table import InputTable, read_table

FREQUENCY_RANGE = (0.0, 20.0)
PERIOD_RANGE = (0.3, 1000.0)
SPEED_RANGE = (0.0, 25.0)

MOMENT_PER_METRE = Units(
    "MN·m/m", {unit + per: factor for unit, factor in MOMENT.factors.items() for per in ("m", "perm")}
)
SPEED = Units.of("m/s", ("ms mpers", 1.0), ("kn kt kts knot knots", KNOT))
FREQUENCY = Units.of("rad/s", ("rads radsec radpers rs", 1.0), ("hz", 2 * math.pi))
ANGLE = Units.of("degrees", ("deg degree degrees", 1.0), ("rad radians", 180 / math.pi))
_FREQUENCY_NAMES = "omega|ω|wave frequency|frequency|wave freq|freq|w|f"
_HEADING_NAMES = "heading|wave heading|heading angle|wave direction|wave angle|direction|dir|beta|β|mu|μ"

RAO_COLUMNS = (
    Column(
        "omega_rad_s",
        "wave frequency",
        FREQUENCY,
        _FREQUENCY_NAMES,
        limits=FREQUENCY_RANGE,
    ),
    Column("period_s", "wave period", SECONDS, "wave period|period|T", limits=PERIOD_RANGE),
    Column("heading_deg", "heading", ANGLE, _HEADING_NAMES, True, (-360.1, 360.1)),
    Column("speed_m_s", "speed", SPEED, "speed|ship speed|forward speed", limits=SPEED_RANGE),
    Column(
        "moment_mnm_per_m",
        "moment amplitude",
        MOMENT_PER_METRE,
        "moment|bending moment|vertical bending moment|VBM|moment amplitude|amplitude|RAO|"
        "VBM amplitude|VBM RAO|VWBM|My",
        required=True,
        limits=(0, math.inf),
    ),
)


class RaoPoint(NamedTuple):
    """In m/s, degrees as written, rad/s and MNm/m."""

    speed: float
    heading: float
    frequency: float
    amplitude: float
    place: str


def read_rao_table(path: Path, findings: Findings) -> tuple[list[RaoPoint], Source]:
    table = read_table(path, RAO_COLUMNS, findings, sheet="RAO")
    _require_units(path, table, findings)
    wave = next((key for key in ("omega_rad_s", "period_s") if key in table.headings), None)
    if wave is None:
        findings.error(
            f'{path}: no column gives the wave frequency; expected "omega_rad_s", "frequency_hz" or "period_s".'
            f"{table.ignored}"
        )
    needed = [key for key in (wave, "speed_m_s") if key in table.headings]
    for record in table.records:
        for key in needed:
            if key not in record.quantities and key not in record.refused:
                findings.error(
                    f"{record.place(key)}: {table.headings[key].column.label} is empty; every row needs one."
                )
    findings.raise_errors()
    if not table.records:
        raise InputError(f"{path}: there are headings, but no numbers below them.")

    points = []
    for record in table.records:
        values = {key: quantity.value for key, quantity in record.quantities.items()}
        frequency = values["omega_rad_s"] if wave == "omega_rad_s" else 2 * math.pi / values["period_s"]
        if frequency > 0:
            speed, heading, moment = values.get("speed_m_s", 0.0), values["heading_deg"], values["moment_mnm_per_m"]
            points.append(RaoPoint(speed, heading, frequency, moment, record.place()))
    return points, table.source


def _require_units(path: Path, table: InputTable, findings: Findings) -> None:
    """Programs differ in these, and the numbers do not tell which is meant."""
    examples = {"moment_mnm_per_m": "(kN·m/m)", "omega_rad_s": "(rad/s)", "speed_m_s": "(kn)"}
    for key, example in examples.items():
        heading = table.headings.get(key)
        if heading and not heading.unit and "_".join(words(heading.text)) not in (key, "omega", "ω"):
            findings.error(
                f"{path}: the heading {quoted(heading.text)} has no unit; expected one, as in "
                f"{quoted(f'{heading.text} {example}')}."
            )
