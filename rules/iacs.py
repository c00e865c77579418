"""Formulas that the IACS rule books share: the wave coefficient, and Unified Requirements S4 and S7."""

_MATERIAL_FACTORS = {235: 1.0, 315: 0.78, 355: 0.72, 390: 0.68, 460: 0.62}


def wave_coefficient(length: float) -> float:
    """C for the rule length in m (UR S11.2.2.1). Outside 90 to 500 m the nearest branch is continued."""
    return float(10.75 - (max(300 - length, 0) / 100) ** 1.5 - (max(length - 350, 0) / 150) ** 1.5)


def size_term(length: float, breadth: float) -> float:
    """C L² B in m³, for dimensions in m: the factor common to the rule's moments and minima."""
    return wave_coefficient(length) * length**2 * breadth


def material_factor(yield_stress: float) -> float:
    """k of the strongest grade that a yield stress in MPa reaches (UR S4; 460 MPa from a class rule)."""
    reached = [factor for grade, factor in _MATERIAL_FACTORS.items() if yield_stress >= grade]
    return min(reached, default=235 / yield_stress)


def minimum_modulus(length: float, breadth: float, block: float, material: float = 1.0) -> float:
    """Least section modulus at deck and keel in m³, for dimensions in m and material factor k (UR S7)."""
    return 1e-6 * material * size_term(length, breadth) * (max(block, 0.6) + 0.7)


def minimum_inertia(length: float, breadth: float, block: float) -> float:
    """Least moment of inertia in m⁴, for dimensions in m (UR S11.3.1.2)."""
    return 3e-8 * size_term(length, breadth) * length * (max(block, 0.6) + 0.7)
