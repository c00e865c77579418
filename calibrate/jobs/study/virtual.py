"""Virtual fleets: made-up ships, each between two neighbouring ships of one type in a given fleet."""

from collections.abc import Sequence

import numpy as np

from calibrate.model.loaded_ships import LoadedShip
from ship_database.findings import Findings
from ship_database.fleet.ship import MODES, RATIO_COLUMN

LABEL = "Virtual ship: every value is generated"

_NEIGHBOURS = 3
_STREAM = 1  # keeps these draws apart from the bootstrap's, which have the same seed
_BLENDED = (
    *("length_m", "breadth_m", "depth_m", "draught_m", "block_coefficient", "waterplane_coefficient"),
    *("bow_flare_coefficient", "msw_sag_mnm", "msw_hog_mnm", "msw_full_load_mnm"),
)


def virtual_fleet(ships: Sequence[LoadedShip], size: int, seed: int, findings: Findings) -> tuple[LoadedShip, ...]:
    """Each type keeps its share of the weight, and has at least one ship. No ship has a capacity."""
    by_type: dict[str, list[LoadedShip]] = {}
    for ship in ships:
        if ship.weight:
            by_type.setdefault(ship.type, []).append(ship)
            if ship.own_loads:
                findings.warn("Virtual ships take their type's loads, not those that a ship brings.", ship.name)
    weights = np.array([sum(ship.weight for ship in members) for members in by_type.values()])
    shares = weights / weights.sum()
    counts = np.ones(len(shares), dtype=int)
    for _ in range(size - len(shares)):
        counts[np.argmax(shares * size - counts)] += 1

    fleet = []
    for stream, ((name, members), share, count) in enumerate(zip(by_type.items(), shares, counts, strict=True)):
        if len(members) == 1:
            findings.warn("A type has a single ship, so its virtual ships are all copies of it.", name)
        random = np.random.default_rng([seed, _STREAM, stream])
        chances = np.array([ship.weight for ship in members]) / weights[stream]
        log_lengths = np.log([ship.length_m for ship in members])
        weight = float(f"{share * counts.sum() / count:.6g}")
        for number in range(1, count + 1):
            first = random.choice(len(members), p=chances)
            by_distance = np.argsort(np.abs(log_lengths - log_lengths[first]), kind="stable")
            neighbours = by_distance[by_distance != first][:_NEIGHBOURS]
            second = random.choice(neighbours) if neighbours.size else first
            fleet.append(_between(members[first], members[second], random.random(), f"Virtual {name} {number}", weight))
    return tuple(fleet)


def _between(first: LoadedShip, second: LoadedShip, share: float, name: str, weight: float) -> LoadedShip:
    values = {key: _blend(getattr(first, key), getattr(second, key), share) for key in _BLENDED}
    for mode in MODES:
        ratios = (ship.remaining(mode, "corroded") for ship in (first, second))
        values[RATIO_COLUMN[mode]] = _blend(next(ratios), next(ratios), share)
    blank = LoadedShip(
        name=name,
        type=first.type,
        length_m=first.length_m,
        breadth_m=first.breadth_m,
        block_coefficient=first.block_coefficient,
        weight=weight,
        source=f"Between {first.name} and {second.name}",
        estimated=LABEL,
        confirmed=first.confirmed or second.confirmed,
        place=f"{name} (between {first.name} and {second.name})",
    )
    further = {key: _blend_further(value, second.further[key], share) for key, value in first.further.items()}
    return blank.changed({**values, "further": further})


def _blend_further(first: float | None, second: float | None, share: float) -> float | None:
    """A further column may be negative, or a flag of 1 or 0, which a geometric mean would always make 0."""
    if first is None or second is None or min(first, second) > 0:
        return _blend(first, second, share)
    if {first, second} == {0, 1}:
        return first if share < 0.5 else second
    return first + share * (second - first)


def _blend(first: float | None, second: float | None, share: float) -> float | None:
    """A geometric mean, so that proportions such as L / B and M / L² B also stay between the two ships'."""
    if first is None or second is None:
        return None
    rounded = float(f"{first ** (1 - share) * second**share:.6g}")
    return min(max(rounded, min(first, second)), max(first, second))
