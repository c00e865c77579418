"""Woloszyk and Garbatov (2019): the CSR moments of their 108 m tanker."""

from collections.abc import Iterator

from calibrate.validation.rows import Row
from rules.books.registry import BOOKS
from ship_database.findings import Findings
from ship_database.fleet.ship import MODES, Ship

SOURCE = "Woloszyk and Garbatov 2019"
TANKER = Ship(name="108 m tanker", type="tanker", length_m=108, breadth_m=16, block_coefficient=0.86, corroded_ratio=1)


def rows() -> Iterator[Row]:
    note = "Cb = 0.86 is not printed; it is back-figured from these four moments."
    for mode, still_water, wave in zip(MODES, (121714, 156043), (259537, 246686), strict=True):
        computed = 1000 * BOOKS["csr"].still_water_moment(TANKER, mode, Findings())
        yield Row(
            SOURCE,
            f"CSR still-water moment, {mode} (kN·m)",
            still_water,
            computed,
            1,
            note if mode == "sagging" else "",
        )
        yield Row(
            SOURCE,
            f"CSR wave moment, {mode} (kN·m)",
            wave,
            1000 * BOOKS["csr"].wave_moment(TANKER, mode, Findings()),
            1,
        )
