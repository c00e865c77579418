"""IACS Unified Requirement S11A (2015): wave moments of containerships amidships."""

LENGTH_RANGE = (90.0, 500.0)
LENGTH_TO_BREADTH_RANGE = (5.0, 9.0)
BREADTH_TO_DRAUGHT_RANGE = (2.0, 6.0)
BLOCK_RANGE = (0.55, 0.9)

_ROUTING_FACTOR = 0.85


def wave_parameter(length: float, waterplane: float) -> float:
    """C for the rule length in m and the waterplane coefficient at scantling draught (UR S11A.2.3)."""
    root = (length / (315 * waterplane**-1.3)) ** 0.5
    return float(1 - 1.50 * (1 - root) ** 2.2 if root <= 1 else 1 - 0.45 * (root - 1) ** 1.7)


def linear_wave_moment(length: float, breadth: float, waterplane: float) -> float:
    """The moment in MNm before the non-linear factors, for dimensions in m (UR S11A.2.3)."""
    shape = wave_parameter(length, waterplane) * waterplane * (breadth / length) ** 0.8
    return float(1.5e-3 * _ROUTING_FACTOR * length**3 * shape)


def hogging_factor(draught: float, block: float, waterplane: float) -> float:
    """f_NL-Hog for the scantling draught in m (UR S11A.2.3)."""
    return float(min(1.1, 0.3 * block / waterplane * draught**0.5))


def sagging_factor(length: float, block: float, waterplane: float, bow_flare: float) -> float:
    """f_NL-Sag for the rule length in m and the bow flare coefficient f_Bow (UR S11A.2.3)."""
    return float(max(1.0, 4.5 * (1 + 0.2 * bow_flare) / (waterplane * block**0.5 * length**0.3)))
