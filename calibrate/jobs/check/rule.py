"""The rule that ships are checked against: a run's, or a published one."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from calibrate.design.rule_file import Coverage, RuleFile
from calibrate.model.settings import BUNDLED_CAMPAIGN, CampaignSettings, ModelSettings
from calibrate.model.settings_file import read_model_settings
from rules.books.check import FactoredRule
from rules.books.published import PUBLISHED, csr_residual_strength
from ship_database.findings import Findings, InputError, suggestion
from ship_database.fleet.conditions import family_of
from ship_database.fleet.ship import ACCIDENTS, Accident, Mode, Ship
from ship_database.reading.files import Source


@dataclass(frozen=True)
class Rule:
    """A rule, and the stochastic model and targets that ships checked against it are judged by."""

    factored: FactoredRule
    residual: FactoredRule | None
    """Its residual-strength check, on the capacity M_UD / C_NA."""
    model: ModelSettings
    is_published: bool
    coverage: Mapping[tuple[str, Mode], Coverage | None]
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]

    def covered_as(self, ship: Ship) -> str:
        """Published rules name families of ships; a calibrated one names its campaign's types."""
        return (family_of(ship.type) or ship.type) if self.is_published else ship.type

    def accidents(self, ship: Ship, mode: Mode) -> tuple[Accident, ...]:
        """Those that the residual-strength check covers."""
        if self.residual is None or (self.covered_as(ship), mode) not in self.residual.clauses:
            return ()
        calibrated = {state.accident for state in self.model.damage.states_of(ship.type, mode)}
        return tuple(accident for accident in ACCIDENTS if self.is_published or accident in calibrated)


def load_rule(rule: str | os.PathLike[str], *, campaign: str | os.PathLike[str] | None = None) -> Rule:
    """A run's rule.toml, or "csr", "csr-ot" or "s11a".

    A published rule takes its targets and stochastic model from `campaign`, by default the bundled one.
    """
    findings = Findings()
    if isinstance(rule, str) and rule.lower() in PUBLISHED:
        model, sources = read_model_settings(
            BUNDLED_CAMPAIGN if campaign is None else Path(campaign), CampaignSettings, findings
        )
        residual = (
            csr_residual_strength(model.damage.csr_gamma_sd, model.damage.csr_gamma_wd)
            if rule.lower() == "csr"
            else None
        )
        return Rule(PUBLISHED[rule.lower()], residual, model, True, {}, sources, findings.warnings)
    if not os.path.exists(rule):  # noqa: PTH110 (Path.exists raises on a name that is too long)
        raise InputError(
            f"{os.fspath(rule)}: there is no such file or published rule; expected a run's rule.toml or one of "
            f"{', '.join(PUBLISHED)}.{suggestion(os.fspath(rule), PUBLISHED)}"
        )
    if campaign is not None:
        raise InputError(
            f"{os.fspath(rule)} holds its own targets and model; a campaign goes only with a published rule."
        )
    file, sources = read_model_settings(Path(rule), RuleFile, findings)
    if file.origin.ships_with_estimates:
        findings.warn(
            f"The rule was calibrated on a fleet in which {file.origin.ships_with_estimates} of {file.origin.ships} "
            "ships have estimated, assumed or generated values."
        )
    coverage = {(entry.type, entry.mode): entry.calibrated_on for entry in file.factors}
    return Rule(file.factored_rule(), file.residual_rule(), file, False, coverage, sources, findings.warnings)
