"""A damaged section's analysis as people read it: tables, a workbook and a figure."""

import os
from pathlib import Path

import numpy as np
import pandas as pd

from calibrate.jobs.section.damage_analysis import DamageAnalysis, DrawnLosses
from calibrate.support.provenance import provenance_tables
from reports.output import as_output_error, publish
from reports.section.damage import DamageReport, FixedDamage, RandomDamage, damage_workbook
from rules.collapse.damage import Boxes, lost_stretches
from rules.collapse.discretisation import divide
from rules.collapse.properties import walls_of
from rules.collapse.scantlings import gross_scantlings
from ship_database.sections.geometry import Array
from ship_database.sections.model import Section


def write_damage_report(analysis: DamageAnalysis, folder: str | os.PathLike[str]) -> list[Path]:
    """Write damage.xlsx and damage.png."""
    from reports.section.damage_figures import damage_figure

    report = damage_report(analysis)
    with as_output_error(Path(folder)):
        files = {"damage.xlsx": damage_workbook(report), "damage.png": damage_figure(report).png()}
    return publish(Path(folder), files, [source.path for source in analysis.sources])


def damage_report(analysis: DamageAnalysis) -> DamageReport:
    result = analysis.result
    return DamageReport(
        title=f"Damaged section {analysis.sources[0].path.name}",
        origin=analysis.origin,
        description=analysis.description,
        warnings=analysis.warnings,
        damage=_random(result) if isinstance(result, DrawnLosses) else _fixed(analysis.section, result),
        provenance=provenance_tables(analysis.to_dict()["provenance"]),
    )


def _fixed(section: Section, cases: pd.DataFrame) -> FixedDamage:
    layout = divide(section)
    walls = walls_of(layout, gross_scantlings(section))
    first, last = lost_stretches(layout, Boxes.of(*cases[list(Boxes._fields)].to_numpy().T))

    def segments(*shares: float | Array) -> Array:
        ends = np.transpose([walls.middle[0] + walls.extent[0] * (share - 0.5) for share in shares])
        ends = ends[ends[:, 0] != ends[:, 1]]
        return np.dstack([ends.real, ends.imag])

    return FixedDamage(cases, segments(0, 1), [segments(*shares) for shares in zip(first, last, strict=True)])


def _random(losses: DrawnLosses) -> RandomDamage:
    fits, curves = [], {}
    for mode, ranked in losses.fits.items():
        fits += [
            {"mode": mode, "law": fit.variable.distribution, "ks_distance": fit.ks_distance, "fractile_99": fit.tail}
            for fit in ranked
        ]
        drawn = losses.draws[f"loss_{mode}"]
        grid = np.linspace(min(drawn.min(), 0), 1.15 * max(drawn.max(), 1e-3), 400)
        curves[str(mode)] = pd.DataFrame({"loss": grid, "below": ranked[0].probability_below(grid)})
    summary = pd.DataFrame(losses.summary(mode) for mode in losses.fits)
    lines = {str(mode): ranked[0].line for mode, ranked in losses.fits.items()}
    return RandomDamage(summary, pd.DataFrame(fits), lines, losses.draws, curves)
