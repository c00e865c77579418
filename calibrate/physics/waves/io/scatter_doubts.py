"""What a careful engineer would query in a user's scatter diagram."""

import re

import numpy as np

from calibrate.physics.waves.scatter import ScatterDiagram, is_too_steep
from ship_database.findings import Findings

_COARSEST_SHARE = 2e-5
"""Of the rarest sea state."""
_LARGEST_TOP_SHARE = 1e-3
_FEWEST_HEIGHTS = 4
"""Fewer are chosen sea states, not a climate."""
_SEA_STATES_A_YEAR = 2920


def warn_if_unlike_a_sea(diagram: ScatterDiagram, text: str, findings: Findings) -> None:
    """`text` is what the file says about the diagram."""
    heights, periods = np.meshgrid(diagram.hs_m, diagram.periods_s, indexing="ij")
    shares = diagram.probabilities
    if (steep := shares[is_too_steep(heights, periods)].sum()) > 0.05:
        findings.warn(
            f"{diagram.name}: {steep:.0%} of the sea states are steeper than waves can be. "
            "Check that the rows are heights in m and the columns periods in s."
        )
    if (mean := (shares * periods).sum()) < 2:
        findings.warn(f"{diagram.name}: the mean period is {mean:.2g} s. Check that these are not frequencies.")
    if np.count_nonzero(shares.any(axis=1)) >= _FEWEST_HEIGHTS:
        _warn_if_not_joint(diagram, text, findings)
        _warn_of_lost_storms(diagram, findings)


def _warn_if_not_joint(diagram: ScatterDiagram, text: str, findings: Findings) -> None:
    table = np.array(diagram.occurrences)[np.argsort(diagram.hs_m)][:, np.argsort(diagram.periods_s)]
    grows = any(len(lines) > 3 and np.diff(lines, axis=0).min() >= 0 < np.ptp(lines) for lines in (table, table.T))
    falls = np.diff(table, axis=0).max() <= 0 and re.search(r"(?i)exceed|cumul|[>≥]", text)
    if grows or falls:
        findings.warn(
            f"{diagram.name}: the occurrences look cumulative, but were taken as those of each class alone. "
            "If they are cumulative, the moment is wrong: give their differences."
        )
    for name, sums in (("height", table.sum(axis=1)), ("period", table.sum(axis=0))):
        if np.count_nonzero(sums) > 3 and np.ptp(sums[sums > 0]) < 0.02 * sums.max():
            findings.warn(
                f"{diagram.name}: every {name} occurs equally often, as if each had been scaled by itself. "
                "The occurrences must be shares of the whole diagram."
            )
    whole = 100 if table.sum() > 2 else 1
    if re.search(r"(?i)%|per ?cent|probabilit", text) and 0.03 < abs(table.sum() / whole - 1) < 0.7:
        findings.warn(
            f"{diagram.name}: the occurrences add up to {table.sum():.4g}, not {whole}, and were scaled. "
            "Check that no part of the diagram is missing."
        )


def _warn_of_lost_storms(diagram: ScatterDiagram, findings: Findings) -> None:
    """The 1e-8 moment comes from storms that fill about 1e-5 of the time."""
    shares = diagram.probabilities
    height, top_share = max((hs, share) for hs, share in zip(diagram.hs_m, shares.sum(axis=1), strict=True) if share)
    if (rarest := shares[shares > 0].min()) > _COARSEST_SHARE:
        findings.warn(
            f"{diagram.name}: the rarest sea state is 1 in {1 / rarest:,.0f}, or three hours in "
            f"{1 / rarest / _SEA_STATES_A_YEAR:.2g} years, and none is above Hs = {height:g} m. Rounding or a short "
            "record has cut off the rarer storms, which govern the 1e-8 moment, so it is likely too low. Give more "
            "digits, or a fitted tail."
        )
    elif top_share > _LARGEST_TOP_SHARE:
        findings.warn(
            f"{diagram.name}: the diagram stops at Hs = {height:g} m, which still has {top_share:.1%} of the time. "
            "If higher storms were cut off, the moment is too low."
        )
