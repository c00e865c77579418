"""A section's ultimate moments, as built and corroded."""

from dataclasses import dataclass

from calibrate.physics.structure.cautions import cautions
from rules.collapse.discretisation import divide
from rules.collapse.elements import elements_of
from rules.collapse.incremental import ultimate_moments
from rules.collapse.properties import section_properties
from rules.collapse.scantlings import gross_scantlings, net_scantlings
from ship_database.findings import InputError
from ship_database.fleet.ship import MODES, Mode, State
from ship_database.sections.model import Section


@dataclass(frozen=True)
class Capacities:
    """Ultimate moments in MNm, with the neutral axis level."""

    gross: dict[Mode, float]
    net: dict[Mode, float] | None
    """With half the corrosion addition deducted; None when the section gives no additions."""
    tonnes_per_m: float
    warnings: tuple[str, ...] = ()

    def moment(self, mode: Mode, state: State) -> float:
        if state == "as_built":
            return self.gross[mode]
        if self.net is None:
            raise InputError("The section has no corroded capacity; expected corrosion_mm on every member.")
        return self.net[mode]


def capacities(section: Section) -> Capacities:
    layout, gross = divide(section), gross_scantlings(section)
    states = [gross, net_scantlings(section)] if section.has_corrosion_additions else [gross]
    batches = [elements_of(layout, scantlings) for scantlings in states]
    moments = [{mode: ultimate_moments(elements, mode).item() for mode in MODES} for elements in batches]
    weight = section_properties(layout, gross).tonnes_per_m.item()
    return Capacities(moments[0], moments[1] if len(moments) > 1 else None, weight, cautions(layout, batches[-1]))
