"""Redesign of scantlings: the least steel in deck and bottom that meets a rule."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from calibrate.physics.structure.capacity import Capacities, capacities
from calibrate.physics.structure.design_variables import DesignVariable, Limits, adjusted, design_variables_of
from calibrate.physics.structure.lattice_search import Steps, lightest
from rules.books.minima import Minima, Minimum
from rules.collapse.discretisation import SectionLayout, divide
from rules.collapse.elements import elements_of
from rules.collapse.incremental import ultimate_moments
from rules.collapse.properties import section_properties
from rules.collapse.scantlings import Scantlings, gross_scantlings, net_scantlings, stacked
from rules.errors import SolveError
from ship_database.findings import InputError, quoted
from ship_database.fleet.ship import Mode, State
from ship_database.sections.geometry import Array
from ship_database.sections.model import Section

REDESIGNED = "Deck and bottom redesigned by hullcal for hull-girder strength alone; local strength is not checked."

_SOLVER_SLACK = 1e-6
"""So that a design on the limit still passes when it is collapsed again by itself."""


class RedesignError(SolveError):
    """No scantlings within the limits meet the rule."""


@dataclass(frozen=True)
class Change:
    """Of the members of one part that were alike. A longitudinal's flange changes as its web."""

    part: str
    member: str
    """"plating" or "longitudinals"."""
    before: str
    after: str
    """A thickness in mm, or a profile."""
    change_mm: float


@dataclass(frozen=True)
class Redesign:
    section: Section
    changes: tuple[Change, ...]
    tonnes_per_m_before: float
    tonnes_per_m_added: float
    """By the members that were made thicker."""
    capacities: Capacities
    """Of the new section."""
    utilisations: dict[str, float]
    """Required over actual, for each requirement."""
    at_lower_limit: tuple[str, ...]
    """The groups of members that may be no thinner, such as "bottom plating"."""

    @property
    def tonnes_per_m_after(self) -> float:
        return self.capacities.tonnes_per_m

    @property
    def tonnes_per_m_saved(self) -> float:
        """By the members that were made thinner."""
        return max(round(self.tonnes_per_m_before + self.tonnes_per_m_added - self.tonnes_per_m_after, 9), 0.0)

    @property
    def governing(self) -> str:
        return max(self.utilisations, key=self.utilisations.__getitem__)


def redesign(
    section: Section, required_mnm: Mapping[Mode, float], state: State, minima: Minima | None, limits: Limits
) -> Redesign:
    """`required_mnm` are ultimate moments in the given state; "corroded" is on net scantlings."""
    for mode, moment in required_mnm.items():
        if not 0 < moment < math.inf:
            raise InputError(f"The required {mode} moment is {quoted(moment)}; expected a number above 0, in MN·m.")
    if not required_mnm and minima is None:
        raise InputError("A redesign has nothing to meet; expected a required moment or rule minima.")
    layout, variables = divide(section), design_variables_of(section, limits)

    def changed(point: Steps) -> Section:
        return adjusted(
            section, variables, [variable.range[0] + step for variable, step in zip(variables, point, strict=True)]
        )

    def requirements(points: list[Steps]) -> list[Minimum]:
        gross = stacked([gross_scantlings(changed(point)) for point in points])
        return _ultimate(layout, gross, required_mnm, state) + (minima.check(layout, gross) if minima else [])

    def margins(points: list[Steps]) -> Array:
        return np.transpose([check.actual / check.required - 1 - _SOLVER_SLACK for check in requirements(points)])

    start = tuple(max(-variable.range[0], 0) for variable in variables)
    found = lightest([_added_area(layout, variable) for variable in variables], start, margins)
    checks = requirements([found.steps])
    if found.margins.min() < 0:
        shortfalls = "; ".join(
            f"{check.quantity} reaches {check.actual.item():,.5g} of {check.required:,.5g}"
            for check, margin in zip(checks, found.margins, strict=True)
            if margin < 0
        )
        raise RedesignError(
            f"No deck and bottom up to {limits.maximum_mm:g} mm thick were found to meet the rule: {shortfalls}. "
            "The section needs stronger steel, more longitudinals or more depth."
        )
    new = changed(found.steps)
    changes = _changes(section, new)
    both = stacked([gross_scantlings(section), gross_scantlings(_the_thicker(section, new))])
    before, only_thickened = section_properties(layout, both).tonnes_per_m.tolist()
    return Redesign(
        new.noting(REDESIGNED) if changes else new,
        changes,
        before,
        only_thickened - before,
        capacities(new),
        {check.quantity: check.required / check.actual.item() for check in checks},
        tuple(variable.name for variable, step in zip(variables, found.steps, strict=True) if step == 0),
    )


def _ultimate(layout: SectionLayout, gross: Scantlings, required: Mapping[Mode, float], state: State) -> list[Minimum]:
    if not required:
        return []
    is_net = state == "corroded"
    elements = elements_of(layout, net_scantlings(layout.section, gross) if is_net else gross)
    return [
        Minimum(f"ultimate {mode} moment, {'net' if is_net else 'gross'} (MN·m)", ultimate_moments(elements, mode), m)
        for mode, m in required.items()
    ]


def _added_area(layout: SectionLayout, variable: DesignVariable) -> Array:
    """In mm·m, at each of the variable's steps from its lowest."""
    if variable.is_plating:
        widths = np.bincount(layout.pieces.plate, layout.pieces.width_m)
    else:
        # A bulb grows over its whole height, which is its `web_height`.
        girths = [(run.profile.web_height + run.profile.flange_width) / 1000 for run in layout.section.stiffeners]
        widths = np.bincount(layout.feet.row) * np.array(girths)
    changes = [list(variable.changes_mm(steps).values()) for steps in range(variable.range[0], variable.range[1] + 1)]
    area: Array = np.array(changes) @ widths[list(variable.ranges)]
    return area


def _the_thicker(first: Section, second: Section) -> Section:
    plates = (max(pair, key=lambda plate: plate.thickness_mm) for pair in zip(first.plates, second.plates, strict=True))
    runs = zip(first.stiffeners, second.stiffeners, strict=True)
    stiffeners = (max(pair, key=lambda run: run.profile.web_thickness) for pair in runs)
    return replace(first, plates=tuple(plates), stiffeners=tuple(stiffeners))


def _changes(before: Section, after: Section) -> tuple[Change, ...]:
    changes = [
        Change(
            a.part, "plating", f"{a.thickness_mm:g}", f"{b.thickness_mm:g}", round(b.thickness_mm - a.thickness_mm, 6)
        )
        for a, b in zip(before.plates, after.plates, strict=True)
    ]
    for old, new in zip(before.stiffeners, after.stiffeners, strict=True):
        change = round(new.profile.web_thickness - old.profile.web_thickness, 6)
        changes.append(Change(old.part, "longitudinals", str(old.profile), str(new.profile), change))
    return tuple(change for change in dict.fromkeys(changes) if change.change_mm)
