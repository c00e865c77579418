"""The load-shortening curves of UR S11A, Annex 3, in N and mm.

`shortening` is strain over the element's yield strain, and is not negative here. Each curve gives the
average stress in MPa before the edge function Φ = min(shortening, 1).
"""

from typing import NamedTuple

import numpy as np

from ship_database.sections.geometry import Array

FULLY_EFFECTIVE = 1.25
"""The slenderness up to which a plate's whole width is effective."""

_FLAT_BAR_MPA = 160_000.0


class Dimensions(NamedTuple):
    """Of stiffeners with their attached plating, in mm and MPa. A bulb is its equivalent angle."""

    spacing: Array
    thickness: Array
    web_height: Array
    web_thickness: Array
    flange_width: Array
    flange_thickness: Array
    is_tee: Array
    span: Array
    plate_yield: Array
    stiffener_yield: Array
    modulus: Array


class Stiffened(NamedTuple):
    """What the curves of a stiffener element need, with all that does not depend on strain worked out."""

    plate_area: Array
    web_area: Array
    stiffener_area: Array
    plate_yield: Array
    stiffener_yield: Array
    thickness: Array
    arm: Array
    """From the middle of the plating to the stiffener's centroid."""
    top: Array
    """From the middle of the plating to the top of the stiffener."""
    own_inertia: Array
    column: Array
    """π² E / l²."""
    plate_slenderness: Array
    web_slenderness: Array
    """0 for a flat bar."""
    yield_over_flat_bar: Array
    """0 for a flanged profile."""
    yield_over_torsional: Array


class Plating(NamedTuple):
    """What the curve of a strip of bare plating needs."""

    slenderness: Array
    aspect: Array
    """s / l of a transversely stiffened panel; 1 for a panel loaded on its short edges."""
    yield_over_outstand: Array
    """0 unless the panel buckles as an outstand."""
    hard_share: Array
    nearer_edge: Array
    """The panel's effective share at which the effective width from the nearer corner reaches the strip."""
    further_edge: Array
    extent: Array
    """How much more covers the strip. With edges of 0 and 1, an extent of 1 spreads the panel's stress evenly."""


def effective_share(slenderness: Array) -> Array:
    """The share of a plate's width that carries the edge stress."""
    inverse = 1 / np.maximum(slenderness, FULLY_EFFECTIVE)
    share: Array = inverse * (2.25 - 1.25 * inverse)
    return share


def critical_share(load_over_euler: Array) -> Array:
    """Critical stress over yield stress with Johnson and Ostenfeld's correction, for R ε / σ_E."""
    share: Array = (2 - 0.5 * np.minimum(load_over_euler, 2)) / np.maximum(load_over_euler, 2)
    return share


def torsional_euler_stress(sizes: Dimensions) -> Array:
    """In MPa, by UR S11A Annex 2."""
    s, t, hw, tw, bf, tf, is_tee, span, _, _, modulus = sizes
    is_flat, web, flange, ef = bf == 0, hw * tw, bf * tf, hw + tf / 2
    polar = web * hw**2 / 3 + flange * ef**2
    torsion = (tw**3 * (hw - 0.63 * tw) + tf**3 * (bf - 0.63 * tf)) / 3
    angle = flange * ef**2 * bf**2 / 12 * (flange + 2.6 * web) / (flange + web)
    warping = np.where(is_flat, web**3 / 36, np.where(is_tee, bf**3 * tf * ef**2 / 12, angle))
    fixation = 1 + (span / np.pi) ** 2 / np.sqrt(warping * (0.75 * s / t**3 + hw / tw**3))
    stiffness = fixation * np.pi**2 * warping / span**2 + 0.385 * torsion
    stress: Array = modulus * stiffness / polar
    return stress


def stiffened_of(sizes: Dimensions) -> Stiffened:
    s, t, hw, tw, bf, tf, _, span, plate_yield, stiffener_yield, modulus = sizes
    is_flat, web, flange = bf == 0, hw * tw, bf * tf
    area, between = web + flange, (hw + tf) / 2
    return Stiffened(
        plate_area=s * t,
        web_area=web,
        stiffener_area=area,
        plate_yield=plate_yield,
        stiffener_yield=stiffener_yield,
        thickness=t,
        arm=(t + hw) / 2 + between * flange / area,
        top=t / 2 + hw + tf,
        own_inertia=(web * hw**2 + flange * tf**2) / 12 + web * flange / area * between**2,
        column=np.pi**2 * modulus / span**2,
        plate_slenderness=s / t * np.sqrt(plate_yield / modulus),
        web_slenderness=np.where(is_flat, 0, hw / tw * np.sqrt(stiffener_yield / modulus)),
        yield_over_flat_bar=np.where(is_flat, yield_over_flat_bar(hw, tw, stiffener_yield), 0),
        yield_over_torsional=stiffener_yield / torsional_euler_stress(sizes),
    )


def yield_over_flat_bar(height: Array, thickness: Array, yield_stress: Array) -> Array:
    """Yield stress over the local Euler stress of a flat bar."""
    ratio: Array = yield_stress * (height / thickness) ** 2 / _FLAT_BAR_MPA
    return ratio


def stiffener_stresses(element: Stiffened, shortening: Array) -> tuple[Array, Array, Array]:
    """Beam-column buckling, torsional buckling, and local buckling of the web or flat bar."""
    root, area = np.sqrt(shortening), element.plate_area + element.stiffener_area
    slenderness = element.plate_slenderness * root
    strong_plate = element.plate_area * effective_share(slenderness)
    stiff_plate = element.plate_area / np.maximum(slenderness, 1)

    centroid = element.stiffener_area * element.arm / (element.stiffener_area + stiff_plate)
    inertia = element.own_inertia + stiff_plate * (element.thickness**2 / 12 + centroid * element.arm)
    effective_area = element.stiffener_area + strong_plate
    of_plate = stiff_plate * (centroid + element.thickness / 2)
    of_stiffener = element.stiffener_area * (element.top - centroid)
    mixed_yield = (element.plate_yield * of_plate + element.stiffener_yield * of_stiffener) / (of_plate + of_stiffener)
    over_euler = mixed_yield * shortening * effective_area / (element.column * inertia)
    column = mixed_yield * critical_share(over_euler) * effective_area

    plate_force = strong_plate * element.plate_yield
    torsional = element.stiffener_area * critical_share(element.yield_over_torsional * shortening)
    web_share = effective_share(element.web_slenderness * root) * critical_share(
        element.yield_over_flat_bar * shortening
    )
    local = element.stiffener_area - element.web_area * (1 - web_share)
    return (
        column / area,
        (plate_force + torsional * element.stiffener_yield) / area,
        (plate_force + local * element.stiffener_yield) / area,
    )


def plating_share(strip: Plating, shortening: Array) -> Array:
    """Stress over yield stress. Below a slenderness of 1.25 the first term is held at 1, where the rule's dips."""
    slenderness = np.maximum(strip.slenderness * np.sqrt(shortening), 1e-3)
    buckled = strip.aspect * effective_share(slenderness) + 0.1 * (1 - strip.aspect) * (1 + 1 / slenderness**2) ** 2
    buckled = np.minimum(buckled, 1) * critical_share(strip.yield_over_outstand * shortening)
    covered = np.maximum(buckled - strip.nearer_edge, 0) + np.maximum(buckled - strip.further_edge, 0)
    share: Array = strip.hard_share + (1 - strip.hard_share) * np.minimum(covered / strip.extent, 1)
    return share
