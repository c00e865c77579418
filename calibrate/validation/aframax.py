"""Bužančić Primorac and Parunov: the intact Aframax."""

from collections.abc import Iterator

import numpy as np

from calibrate.physics.loads.extremes import yearly_still_water, yearly_wave
from calibrate.validation.rows import RECOMPUTED, Row
from calibrate.validation.solving import by_cov, solved

SOURCE = "Bužančić Primorac and Parunov"

INTACT = {
    "x_u": by_cov("lognormal", 1.1, 0.12),
    "x_w": by_cov("normal", 1.0, 0.1),
    "x_nl": by_cov("normal", 1.03, 0.15),
    "M_w": by_cov("gumbel", 3526, 0.09),
    "M_sw": by_cov("gumbel", 1819, 0.22),
}
"""Its table 6."""


def rows() -> Iterator[Row]:
    still_water = yearly_still_water(np.array([1229.0]), np.array([456.0]), np.array([5.4]), exact=False).moments()
    wave = yearly_wave(np.array([218.2]), np.array([0.96]), np.array([1.07e6])).moments()
    yield Row(SOURCE, "table 3: yearly still water, mean (MN·m)", 1819, still_water[0].item(), 2)
    yield Row(SOURCE, "table 3: yearly still water, std (MN·m)", 405, still_water[1].item(), 1)
    yield Row(SOURCE, "table 5: yearly wave moment, mean (MN·m)", 3526, wave[0].item(), 1)
    yield Row(SOURCE, "table 5: yearly wave moment, std (MN·m)", 325.3, wave[1].item(), 0.1)

    intact = solved("x_u*8246 - M_sw - 0.92*x_w*x_nl*M_w", INTACT, sample=True)
    yield Row(SOURCE, "table 7: intact reliability index", 3.043, intact.beta, 0.001)
    note = f"{RECOMPUTED} FORM, which the paper prints, gives 1.17e-3."
    yield Row(SOURCE, "intact probability by sampling", 1.646e-3, intact.to_dict()["sampling"]["pf"], 1e-4, note)
    shares, point = intact.variables["alpha_share"], intact.variables["design_point"]
    for name, printed in zip(INTACT, (28.3, 14.6, 20.1, 18.3, 18.7), strict=True):
        note = "The paper's percentages are |α| / Σ|α|, not α²." if name == "x_u" else ""
        yield Row(SOURCE, f"table 8: sensitivity of {name} (%)", printed, 100 * shares[name], 0.1, note)
    misprint = "Misprint: with 0.85 the printed point is not on the limit surface."
    yield Row(SOURCE, "table 8: design point, x_u", 0.85, point["x_u"], 0.001, misprint, corrected=0.873)
    for name, value, tolerance in (("x_w", 1.10, 0.005), ("x_nl", 1.24, 0.005), ("M_w", 3911, 4), ("M_sw", 2316, 4)):
        note = "OpenTURNS also gives 2318." if name == "M_sw" else ""
        yield Row(SOURCE, f"table 8: design point, {name}", value, point[name], tolerance, note)
