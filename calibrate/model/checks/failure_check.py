"""What a failure check holds: a limit state, a design equation, its cases, and the names that messages use."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field

import pandas as pd

from calibrate.model.cases import Cases
from calibrate.model.loaded_ships import LoadedShip
from calibrate.model.settings import ModelSettings
from calibrate.reliability.arrays import Array
from calibrate.support.workers import Workers
from rules.equation import PartialFactors
from ship_database.findings import Findings
from ship_database.fleet.ship import Mode, State
from ship_database.reading.toml_file import Settings
from ship_database.sections.model import Section


@dataclass(frozen=True)
class Wording:
    """What reports and messages call a failure check and its parts."""

    title: str
    """Such as "Residual strength"."""
    short: str
    """One word that starts the names of its sheets, and of its list of cases in `hullcal check --json`."""
    summary_sheet: str = ""
    """Left empty, `short` and "summary"."""
    cases: str = ""
    """What its cases are, such as "Damaged states". It leads the check's warnings; the main check leaves it empty."""
    given: str = ""
    """The event on which its probabilities are conditional, such as "given a breach"."""
    capacity_note: str = ""
    """Which capacity `hullcal check` shows for it."""
    notes: Sequence[str] = ()
    headings: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The heading and the Excel number format of each column of its own."""

    def message(self, text: str) -> str:
        return f"{self.cases}: {text}" if self.cases else text


class FailureCheck(ABC):
    """A module of this folder offers its failure check as `CHECK`.

    A check has one or more scenarios, such as collision and grounding. Each asks its own capacity of a ship, and is
    one row of `hullcal check`.
    """

    name: str
    """Rule books file their published form of the check under this name."""
    wording: Wording
    partial_factors: PartialFactors
    """The standard format of its design equation, in which design points give factors."""
    factors_table: str
    """The table that steers its calibration in a campaign file, and that holds its coefficients in a rule file."""
    equation_table: str | None = None
    """The table, with the keys of EquationSettings, in which a campaign may give it an equation of its own."""
    own_table: tuple[str, type[Settings]] | None = None
    """The name and the keys of a table of its own in both files. Results are filed under that name too."""
    least_load_factor: float = 1.0
    """An optimal load factor below this draws a warning."""
    share_columns: tuple[str, ...] = ()
    """The fleet's columns that give `capacity_share`, where a section does not."""
    scenario_key: str | None = None
    """The label of its cases that names their scenario. Factors may be split by it, and results are reported by it."""
    own_input_labels: tuple[str, ...] = ()
    """The labels with which `with_own_inputs` describes what it computed."""

    @abstractmethod
    def is_asked_for(self, model: ModelSettings) -> bool: ...

    @abstractmethod
    def cases(self, undamaged: Cases, ships: Sequence[LoadedShip], model: ModelSettings) -> Cases | None:
        """Its cases, made from those of the undamaged hull girder; None if it concerns none of them."""

    @property
    def results_key(self) -> str:
        return self.own_table[0] if self.own_table else self.name

    @property
    def scenarios(self) -> tuple[str, ...]:
        return (self.name,)

    @property
    def split_keys(self) -> tuple[str, ...]:
        return ("type", "mode", self.scenario_key) if self.scenario_key else ("type", "mode")

    def scenarios_for(self, model: ModelSettings, type_name: str, mode: Mode) -> tuple[str, ...]:
        """Those that the model calibrates for this ship type and mode."""
        return self.scenarios if self.is_asked_for(model) else ()

    def scenario_of(self, cases: Cases) -> Sequence[str]:
        return cases.labels[self.scenario_key].tolist() if self.scenario_key else [self.name] * len(cases)

    def capacity_share(self, ship: LoadedShip, mode: Mode, scenario: str) -> float | None:
        """The capacity that the rule checks, over the section's ultimate moment; None where it is not known."""
        return 1.0

    def with_shares(
        self,
        ships: Sequence[LoadedShip],
        concerned: Collection[str],
        state: State,
        model: ModelSettings,
        findings: Findings,
        workers: Workers,
    ) -> tuple[LoadedShip, ...]:
        """The ships, with all that `capacity_share` needs worked out for those whose names are `concerned`."""
        return tuple(ships)

    def with_shares_of(self, ship: LoadedShip, section: Section, state: State, model: ModelSettings) -> LoadedShip:
        """The ship with the shares of a redesigned section."""
        return ship

    def missing_input(self, ship: LoadedShip, model: ModelSettings) -> str:
        """Why `cases` leaves out some cases of this ship, though the rule could judge it; empty if it does not."""
        return ""

    def with_own_inputs(
        self, cases: Cases, ships: Sequence[LoadedShip], model: ModelSettings, findings: Findings, workers: Workers
    ) -> Cases:
        """Its cases, with the inputs of the limit state that are computed from the sections of these ships."""
        return cases

    def has_own_inputs(self, cases: Cases) -> bool:
        """Tabulated inputs curve the limit surface unevenly, so such cases are sampled as well."""
        return any(label in cases.labels for label in self.own_input_labels)

    def share_column(self, mode: Mode, scenario: str) -> str:
        """The one of `share_columns` that serves this mode and scenario."""
        return ", ".join(self.share_columns)

    def validate(self, model: ModelSettings) -> None:  # noqa: B027 (most checks have nothing to refuse)
        """Raises ValueError where its own table contradicts the rest of the file."""

    def recorded(self, model: ModelSettings) -> Settings | None:
        """Its own table with every default written out, for the record."""
        return getattr(model, self.own_table[0]) if self.own_table else None

    def assumptions(self, model: ModelSettings) -> pd.DataFrame:
        """A table of its own settings, for the reports."""
        return pd.DataFrame()

    def further_columns(self, cases: Cases, beta: Array) -> dict[str, Array]:
        """What the reports show beside its reliability indices."""
        return {}
