"""Settings of the sea that are possible, but more often a slip."""

import math
from collections.abc import Iterator

from calibrate.physics.waves.sea import Sea

_NARROWEST_USUAL_SPREADING = 12


def sea_doubts(sea: Sea) -> Iterator[str]:
    degrees = [heading.degrees for heading in sea.headings or ()]
    if degrees and 0 < max(degrees) <= 2 * math.pi + 0.01:
        yield f"waves.headings reach only {max(degrees):g}, as if in radians; they were taken as degrees."
    elif degrees and max(min(angle, 360 - angle) for angle in degrees) < 90:
        yield "waves.headings are all following seas, since 180 is head sea. Check the convention."
    if isinstance(sea.spreading, float) and sea.spreading > _NARROWEST_USUAL_SPREADING:
        yield (
            f"waves.spreading is {sea.spreading:g}, which is nearly long-crested. It is the power of the cosine, "
            "usually 2 to 4, and not an angle."
        )
    if (factors := sea.nonlinear_factors) and factors.sagging < factors.hogging:
        yield (
            f"waves.nonlinear_factors: hogging is the larger, at {factors.hogging:g} against {factors.sagging:g}. "
            "A hull's flare raises sagging; check for a swap."
        )
    limits = sorted((speed.knots, speed.up_to_hs_m or math.inf) for speed in sea.speeds or ())
    if limits and limits[0][0] < limits[-1][0] and limits[0][1] < limits[-1][1]:
        yield (
            f"waves.speeds gives up {limits[0][0]:g} kn in seas where it keeps {limits[-1][0]:g} kn. "
            "Ships slow down in high seas; check which speed has the up_to_hs_m."
        )
