"""Collapse and redesign of midship sections. The VLCC is the outside one if HULLCAL_OUTSIDE_DATA is set."""

import os
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.timing import median_seconds
from calibrate.physics.structure.capacity import capacities
from calibrate.physics.structure.design_variables import Limits
from calibrate.physics.structure.generator import generate
from calibrate.physics.structure.interaction import interaction_curve
from calibrate.physics.structure.optimise_scantlings import redesign
from calibrate.physics.structure.residual import residual_ratios
from rules.books.ur_s11 import GrossMinima
from rules.collapse.discretisation import divide
from rules.collapse.elements import elements_of
from rules.collapse.incremental import ultimate_moments
from rules.collapse.scantlings import Scantlings, gross_scantlings
from ship_database.fleet.ship import MODES, Ship
from ship_database.sections.model import Section
from ship_database.sections.reader import read_section

_VLCC = Ship(
    name="VLCC", type="tanker", length_m=320, breadth_m=60, depth_m=30, block_coefficient=0.82, corroded_ratio=1
)
_VARIANTS = 500


def _both_moments(section: Section, scantlings: Scantlings | None = None) -> None:
    elements = elements_of(divide(section), scantlings or gross_scantlings(section))
    for mode in MODES:
        ultimate_moments(elements, mode)


def measure() -> Iterator[tuple[str, str]]:
    generated, folder = generate(_VLCC, "tanker"), os.environ.get("HULLCAL_OUTSIDE_DATA")
    vlcc = read_section(Path(folder) / "vlcc_section.toml").section if folder else generated
    name = "outside VLCC" if folder else "generated VLCC"
    denser = replace(vlcc, stiffeners=tuple(replace(r, count=18 * (r.count - 1) + 1) for r in vlcc.stiffeners))
    counts = [divide(section).element_count for section in (vlcc, denser)]
    plain, dense = (median_seconds(partial(_both_moments, section), 11) for section in (vlcc, denser))
    yield f"{name}: divide into {counts[0]:,} elements, and both ultimate moments", f"{plain:.3f} s"
    yield f"the same with {counts[1] / counts[0]:.1f} times the elements", f"{dense / plain:.1f} times as long"

    gross, random = gross_scantlings(vlcc), np.random.default_rng(0)
    losses = (random.uniform(0, 4, (_VARIANTS, array.shape[1])) for array in (gross.plate_mm, gross.web_mm))
    seconds = median_seconds(partial(_both_moments, vlcc, gross.thinned(*losses)), 1)
    yield f"{name}: both ultimate moments of {_VARIANTS} corroded variants", f"{seconds:.2f} s"
    seconds = median_seconds(partial(interaction_curve, elements_of(divide(vlcc), gross)), 3)
    yield f"{name}: interaction curve, neutral axis free", f"{seconds:.2f} s"

    seconds = median_seconds(partial(residual_ratios, generated, "corroded"), 3)
    yield "generated VLCC: residual ratios after CSR's collision and grounding", f"{seconds:.2f} s"
    yield "generate a VLCC", f"{median_seconds(partial(generate, _VLCC, 'tanker'), 3):.2f} s"
    required = {mode: 1.1 * capacities(generated).moment(mode, "corroded") for mode in MODES}
    work = partial(redesign, generated, required, "corroded", GrossMinima(320, 60, 0.82), Limits(12))
    yield "redesign it for 10% more in both modes", f"{median_seconds(work, 3):.2f} s"
