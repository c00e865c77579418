"""Where the rule's collapse method overstates a section. docs/sections.md has the finite-element results."""

import numpy as np

from rules.collapse.discretisation import SLENDEREST_PANEL, SectionLayout
from rules.collapse.elements import Elements
from ship_database.findings import listed
from ship_database.sections.geometry import Array

_LOPSIDED = 0.02
_SLENDEREST_COLUMN = 0.8
_SLENDEREST_TRANSVERSE_PLATING = 1.0
_TELLING_SHARE = 0.15
"""Of the inertia on one side of the neutral axis. A few slender members change the ultimate moment little."""


def cautions(layout: SectionLayout, elements: Elements) -> tuple[str, ...]:
    """For the first variant."""
    found = (
        _wide_panels(layout),
        _lopsidedness(elements),
        _slender_stiffeners(layout, elements),
        _thin_transverse_plating(layout, elements),
    )
    return tuple(filter(None, found))


def _wide_panels(layout: SectionLayout) -> str | None:
    if not layout.wide_parts:
        return None
    return (
        f"Some stiffened panels are over {SLENDEREST_PANEL} thicknesses wide, and the rule's curves may overstate "
        f'them. Add any missing stiffeners, or set framing to "transverse". Concerns: {listed(layout.wide_parts)}.'
    )


def _slender_stiffeners(layout: SectionLayout, elements: Elements) -> str | None:
    count, column = layout.stiffener_count, elements.stiffened
    area = column.plate_area + column.stiffener_area
    of_plating = column.plate_area * (column.thickness**2 / 12 + column.stiffener_area / area * column.arm**2)
    euler_mpa = column.column * (column.own_inertia + of_plating) / area
    slenderness = np.sqrt(elements.yield_mpa[0, :count] / euler_mpa[0])
    slenderness = np.pad(slenderness, (0, layout.element_count - count))
    concerned = _telling(layout, elements, slenderness, _SLENDEREST_COLUMN)
    return concerned and (
        "The rule's method overstates the ultimate moment of slender stiffeners, whose column slenderness is over "
        f"{_SLENDEREST_COLUMN:g}: from 0.9 to 1.3 it was 16 to 39% above finite elements. Check their "
        f"profiles and span_m. Concerns: {concerned}."
    )


def _thin_transverse_plating(layout: SectionLayout, elements: Elements) -> str | None:
    strips = layout.strips
    is_transverse = (strips.panel_width_m > strips.span_m) & ~strips.is_hard
    slenderness = np.pad(elements.plating.slenderness[0] * is_transverse, (layout.stiffener_count, 0))
    concerned = _telling(layout, elements, slenderness, _SLENDEREST_TRANSVERSE_PLATING)
    return concerned and (
        "The rule's method overstates the ultimate moment of thin plating that is transversely framed, or wider than "
        "its span: at slendernesses of 1 to 3 it was 16 to 35% above finite elements. Add any missing stiffeners. "
        f"Concerns: {concerned}."
    )


def _telling(layout: SectionLayout, elements: Elements, slenderness: Array, limit: float) -> str | None:
    """The parts beyond the limit, in each mode that compresses enough of them to matter."""
    area = elements.area_m2[0]
    arm = elements.z_m[0] - np.average(elements.z_m[0], weights=area)
    inertia, found = area * arm**2, []
    for mode, is_compressed in (("sagging", arm > 0), ("hogging", arm < 0)):
        beyond = np.flatnonzero(is_compressed & (slenderness > limit))
        if inertia[beyond].sum() > _TELLING_SHARE * inertia[is_compressed].sum():
            parts, worst = layout.element_parts, dict[str, float]()
            for element in beyond[np.argsort(-inertia[beyond], kind="stable")]:
                worst[parts[element]] = max(worst.get(parts[element], 0), slenderness[element])
            found += [f"{part} in {mode} (slenderness {value:.2f})" for part, value in worst.items()]
    return listed(found) or None


def _lopsidedness(elements: Elements) -> str | None:
    (across, product), (_, up) = np.cov(elements.y_m[0], elements.z_m[0], aweights=elements.area_m2[0], ddof=0)
    if abs(product) <= _LOPSIDED * (across * up) ** 0.5:
        return None
    return (
        "The section is not symmetric, so holding its neutral axis level overstates the ultimate moments. "
        "The interaction curve lets the axis rotate."
    )
