"""The rule that ships are checked against: a run's, or a published one."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from calibrate.design.rule_file import Coverage, RuleFile
from calibrate.model.campaign_settings import CampaignSettings, ModelFile
from calibrate.model.checks.failure_check import FailureCheck
from calibrate.model.checks.registry import CHECKS, MAIN_CHECK
from calibrate.model.settings import BUNDLED_CAMPAIGN
from calibrate.model.settings_file import read_model_settings
from calibrate.model.slips import FEWEST_SHIPS, unused_by_a_check
from reports.output import unfinished_write_beside
from rules.books.book import FactoredRule
from rules.books.registry import PUBLISHED
from ship_database.findings import Findings, InputError, suggestion
from ship_database.fleet.conditions import family_of
from ship_database.fleet.ship import Mode, Ship
from ship_database.reading.files import Source


@dataclass(frozen=True)
class Rule:
    """A rule, and the stochastic model and targets that ships checked against it are judged by."""

    checks: Mapping[FailureCheck, FactoredRule]
    """The main check first."""
    model: ModelFile
    is_published: bool
    coverage: Mapping[tuple[str, Mode], Coverage | None]
    sources: tuple[Source, ...]
    warnings: tuple[str, ...]

    @property
    def main(self) -> FactoredRule:
        return self.checks[MAIN_CHECK]

    def unused_settings(self, redesigns: bool) -> list[str]:
        """Warnings of what a rule file sets in vain. A published rule's campaign has other uses than a check."""
        if not isinstance(self.model, RuleFile):
            return []
        unused = unused_by_a_check(self.model, is_from_a_run=bool(self.model.origin.hullcal), redesigns=redesigns)
        return [f"{self.sources[0].path.name}: {text}" for text in unused]

    def covered_as(self, ship: Ship) -> str:
        """Published rules name families of ships; a calibrated one names its campaign's types."""
        return (family_of(ship.type) or ship.type) if self.is_published else ship.type

    def scenarios(self, check: FailureCheck, ship: Ship, mode: Mode) -> tuple[str, ...]:
        """Those of the check that the rule demands of this ship in this mode."""
        if (self.covered_as(ship), mode) not in self.checks[check].clauses:
            return ()
        return check.scenarios if self.is_published else check.scenarios_for(self.model, ship.type, mode)


def _by_check(rules: Mapping[str, FactoredRule]) -> dict[FailureCheck, FactoredRule]:
    return {check: rules[check.name] for check in CHECKS if check.name in rules}


def load_rule(rule: str | os.PathLike[str], *, campaign: str | os.PathLike[str] | None = None) -> Rule:
    """A run's rule.toml, or "csr", "csr-ot" or "s11a".

    A published rule takes its targets and stochastic model from `campaign`, by default the bundled one.
    """
    findings = Findings()
    if isinstance(rule, str) and rule.lower() in PUBLISHED:
        model, sources = read_model_settings(
            BUNDLED_CAMPAIGN if campaign is None else Path(campaign), CampaignSettings, findings
        )
        checks = _by_check(PUBLISHED[rule.lower()].checks(model.rule_overrides))
        return Rule(checks, model, True, {}, sources, findings.warnings)
    if unfinished := unfinished_write_beside(Path(rule)):
        if not Path(rule).exists():
            raise InputError(unfinished)
        findings.warn(unfinished)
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
    if 0 < file.origin.ships < FEWEST_SHIPS:
        findings.warn(f"The rule was calibrated on too few ships to hold for others: {file.origin.ships}.")
    coverage = {(entry.type, entry.mode): entry.calibrated_on for entry in file.entries_of(MAIN_CHECK)}
    return Rule(_by_check(file.factored_rules()), file, False, coverage, sources, findings.warnings)
