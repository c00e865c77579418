"""All that `hullcal section --damage` says of one section."""

import os
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from calibrate.jobs.section.analysis import main_results, opened_section
from calibrate.jobs.section.damage_file import DamageDocument
from calibrate.jobs.section.loss_fit import TAIL, LossFit, fit_losses, warn_of_misfit
from calibrate.physics.structure.damage_statistics import IMO_SOURCE
from calibrate.physics.structure.residual import intact_moments, residual_moments, scantlings_in, worst_of
from calibrate.support.provenance import provenance_document
from rules.collapse.damage import Boxes, Extents, damaged_elements, has_double_side, rule_boxes
from rules.collapse.discretisation import SectionLayout, divide
from rules.collapse.elements import elements_of
from rules.collapse.incremental import DIRECTIONS
from rules.collapse.properties import outline_of
from ship_database.findings import Findings, InputError, quoted, suggestion
from ship_database.fleet.ship import ACCIDENTS, MODES, STATES, Accident, Mode
from ship_database.reading.files import Source
from ship_database.reading.toml_file import read_toml
from ship_database.sections.model import Section

_IMO_NAMES = {f"imo-{accident}": accident for accident in ACCIDENTS}
_NO_LOSS = 1e-6
"""Smaller losses are the solver's rounding."""


@dataclass(frozen=True)
class DrawnLosses:
    draws: pd.DataFrame
    """Each box's edges, and its loss_sagging and loss_hogging as fractions."""
    fits: dict[Mode, list[LossFit]]
    """Best first."""

    def summary(self, mode: Mode) -> dict[str, Any]:
        losses = self.draws[f"loss_{mode}"].to_numpy()
        std = float(losses.std(ddof=1))
        spread = {"mean": float(losses.mean()), "standard_error": std / len(losses) ** 0.5, "std": std}
        return {"mode": mode, **spread, "fractile_99": float(np.quantile(losses, TAIL)), "largest": float(losses.max())}

    def to_records(self) -> list[dict[str, Any]]:
        records = []
        for mode, fits in self.fits.items():
            counts, edges = np.histogram(self.draws[f"loss_{mode}"], "sqrt")
            fitted = [{"loss": fit.parameters, "ks_distance": fit.ks_distance, "fractile_99": fit.tail} for fit in fits]
            histogram = {"edges": edges.tolist(), "counts": counts.tolist()}
            records.append(self.summary(mode) | {"line": fits[0].line, "fits": fitted, "histogram": histogram})
        return records


@dataclass(frozen=True, kw_only=True)
class DamageAnalysis:
    section: Section
    origin: str
    sources: tuple[Source, ...]
    description: str
    settings: dict[str, Any]
    intact: dict[str, float]
    result: pd.DataFrame | DrawnLosses
    """Of fixed damage, a row for each state, mode and kind of neutral axis."""
    warnings: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        damage = {
            "description": self.description,
            "cases": self.result.to_dict("records") if isinstance(self.result, pd.DataFrame) else None,
            "losses": self.result.to_records() if isinstance(self.result, DrawnLosses) else None,
        }
        return {
            "format": 1,
            "origin": self.origin,
            **self.intact,
            "damage": damage,
            "warnings": list(self.warnings),
            "provenance": provenance_document(self.sources, self.settings),
        }


def analyse_damage(
    path: str | os.PathLike[str],
    damage: str | os.PathLike[str],
    assume_corrosion: bool = False,
    announce: Callable[[str], object] = lambda stage: None,
) -> DamageAnalysis:
    """`damage` is "collision" or "grounding" for CSR's extents, either after "imo-" for IMO's statistics, or a file."""
    section, source, findings = opened_section(path, assume_corrosion)
    layout, origin, sources, losses = divide(section), section.origin, [source], None
    if accident := next((name for name in ACCIDENTS if name == damage), None):
        extents = Extents()
        boxes, description = rule_boxes(layout, accident, extents), _rule_description(layout, accident)
        settings = {key: value for key, value in extents if key.startswith(accident)}
    else:
        document, files = _read_damage(damage, findings)
        boxes, description = document.boxes(outline_of(layout), findings), _description(document, files)
        settings = document.model_dump(mode="json", exclude_none=True, exclude_unset=not document.is_random)
        origin = f"{origin} {document.origin}".strip()
        sources += files
        if document.is_random:
            losses = _drawn_losses(layout, boxes, document, findings, announce)
    result = losses or _cases(layout, boxes)
    if isinstance(result, pd.DataFrame) and result["area_lost_m2"].max() < 1e-9:
        outline = outline_of(layout)
        findings.warn(
            f"The damage removes nothing. The section is {outline.breadth_m:g} m wide about y = "
            f"{outline.centreline_m:zg} m, and runs from z = {outline.keel_m:g} to {outline.top_m:g} m."
        )
    intact = main_results(layout, scantlings_in(section, "as_built"))
    return DamageAnalysis(
        section=section,
        origin=origin,
        sources=tuple(sources),
        description=description,
        settings=settings,
        intact=intact,
        result=result,
        warnings=findings.warnings,
    )


def _read_damage(damage: str | os.PathLike[str], findings: Findings) -> tuple[DamageDocument, list[Source]]:
    if isinstance(damage, str) and damage in _IMO_NAMES:
        return DamageDocument.of_imo(_IMO_NAMES[damage]), []
    path = Path(damage)
    if not path.suffix and len(path.parts) < 2:
        raise InputError(
            f'--damage is {quoted(str(path))}; expected "collision", "grounding", "imo-collision", "imo-grounding" '
            f"or a file such as damage.toml.{suggestion(str(path), [*ACCIDENTS, *_IMO_NAMES])}"
        )
    document, source = read_toml(path, DamageDocument, findings)
    return document, [source]


def _rule_description(layout: SectionLayout, accident: Accident) -> str:
    unchecked = "The extents have not been checked against the rule text."
    if accident == "grounding":
        return f"Grounding with CSR's extents, at the worst transverse position for each case. {unchecked}"
    skins = {"double" if has_double_side(layout, side) else "single" for side in (1, -1)}
    return f"Collision with CSR's extents for a {' and a '.join(sorted(skins))} side, on the worse side. {unchecked}"


def _description(document: DamageDocument, files: list[Source]) -> str:
    kind = "box" if document.box else document.accident
    if not document.is_random:
        return f"The {kind} of {files[0].path.name}{', on the worse side' if kind == 'collision' else ''}."
    scantlings = "net" if document.state == "corroded" else "gross"
    subject = f"the {kind} in {files[0].path.name}" if files else f"a {kind}"
    credit = f" Taken from {IMO_SOURCE}: {', '.join(document.from_imo)}." if document.from_imo else ""
    return (
        f"{document.draws:,} draws (seed {document.seed}) of {subject}, "
        f"on {scantlings} scantlings with the neutral axis {document.neutral_axis}.{credit}"
    )


def _cases(layout: SectionLayout, boxes: Boxes) -> pd.DataFrame:
    section, rows = layout.section, []
    for state in STATES if section.has_corrosion_additions else STATES[:1]:
        scantlings = scantlings_in(section, state)
        damaged = damaged_elements(layout, scantlings, boxes)
        whole = elements_of(layout, scantlings).area_m2.sum()
        intact = {is_free: intact_moments(layout, scantlings, is_free) for is_free in (False, True)}
        for mode, is_free in product(MODES, intact):
            worst = worst_of(damaged, mode, is_free)
            area, moment = damaged.area_m2[worst.box], worst.peak.moment_mnm.item()
            y, z = (np.average(place[worst.box], weights=area) for place in (damaged.y_m, damaged.z_m))
            rotation = worst.peak.rotation.item()
            offset = worst.peak.offset_m.item() / np.cos(DIRECTIONS[mode] + rotation)
            rows.append(
                {
                    "state": state,
                    "mode": mode,
                    "neutral_axis": "free" if is_free else "level",
                    "intact_mnm": intact[is_free][mode],
                    "damaged_mnm": moment,
                    "ratio": moment / intact[is_free][mode],
                    "area_lost_m2": float(whole - area.sum()),
                    "axis_height_m": float(z + offset + y * np.tan(rotation)),
                    "axis_slope_deg": -float(np.degrees(rotation)) + 0.0,
                    **{name: float(edge[worst.box]) for name, edge in boxes._asdict().items()},
                }
            )
    return pd.DataFrame(rows)


def _drawn_losses(
    layout: SectionLayout, boxes: Boxes, document: DamageDocument, findings: Findings, announce: Callable[[str], object]
) -> DrawnLosses:
    scantlings, is_free = scantlings_in(layout.section, document.state), document.neutral_axis == "free"
    draws, fits = pd.DataFrame(boxes._asdict()), {}
    for mode, intact in intact_moments(layout, scantlings, is_free).items():
        announce(f"Collapsing {document.draws:,} damaged sections in {mode}")
        losses = 1 - residual_moments(layout, scantlings, boxes, mode, is_free) / intact
        draws[f"loss_{mode}"] = losses = np.where(np.abs(losses) < _NO_LOSS, 0, losses)
        fits[mode] = fit_losses(losses)
        warn_of_misfit(fits[mode][0], losses, mode, findings)
        if not losses.any():
            findings.warn("No draw lowers the ultimate moment.", mode)
    return DrawnLosses(draws, fits)
