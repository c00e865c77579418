"""Collapse of the hull girder after a collision or grounding (Bužančić Primorac and Parunov, eq. 1)."""

from collections.abc import Callable

from calibrate.physics.limit_states import hull_girder
from calibrate.reliability.arrays import Array

LABELS = {**hull_girder.LABELS, "loss": "share of capacity lost: loss", "k_us": "flooding factor K_US"}


def terms(
    intact_terms: Callable[..., tuple[Array, Array, Array]] = hull_girder.terms,
    /,
    *,
    loss: Array,
    k_us: Array,
    k_uw: Array,
    still_water: Array,
    **intact: Array,
) -> tuple[Array, Array, Array]:
    static, wave, resistance = intact_terms(still_water=k_us * still_water, **intact)
    return static, k_uw * wave, (1 - loss) * resistance


def margin(**inputs: Array) -> Array:
    """g = x_u (1 - loss) M_U - x_sw K_US S - K_UW psi x_w x_nl W."""
    still_water, wave, resistance = terms(**inputs)
    return resistance - still_water - wave
