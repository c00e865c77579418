"""What a campaign file may say: the stochastic model, and the tables that the failure checks bring."""

from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import Field, create_model, model_validator

from calibrate.model.checks.failure_check import FailureCheck
from calibrate.model.checks.registry import CHECKS
from calibrate.model.factor_settings import FactorSettings
from calibrate.model.published_settings import PublishedValues
from calibrate.model.settings import ModelSettings, Recheck
from ship_database.reading.toml_file import Settings

_OWN_TABLES = dict(check.own_table for check in CHECKS if check.own_table)

if TYPE_CHECKING:
    _WithOwnTables = ModelSettings

    class _FactorTables(Settings):
        factors: FactorSettings = FactorSettings()
else:
    _WithOwnTables = create_model(
        "_WithOwnTables", __base__=ModelSettings, **{name: (keys, keys()) for name, keys in _OWN_TABLES.items()}
    )
    _FactorTables = create_model(
        "_FactorTables",
        __base__=Settings,
        **{check.factors_table: (FactorSettings, FactorSettings()) for check in CHECKS},
    )


class ModelFile(_WithOwnTables):
    """What campaign files and rule files share: all that any reliability index rests on."""

    published: PublishedValues = PublishedValues()

    @model_validator(mode="after")
    def _must_suit_every_check(self) -> Self:
        for check in CHECKS:
            check.validate(self)
        return self

    @property
    def checks(self) -> list[FailureCheck]:
        """The failure checks that the file asks for, the main one first."""
        return [check for check in CHECKS if check.is_asked_for(self)]

    @property
    def rule_overrides(self) -> dict[str, float]:
        """The numbers in the tables that may override a rule book's; each rule book takes those that it knows."""
        tables = [self.scantlings, self.published, *(getattr(self, name) for name in _OWN_TABLES)]
        return {key: value for table in tables for key, value in table if isinstance(value, float)}

    def used(self) -> dict[str, Any]:
        """Every setting as plain data, with defaults and the scatter diagram's conventions written out."""
        tables = {check.own_table[0]: check.recorded(self) for check in CHECKS if check.own_table}
        explicit = self.model_copy(update={"waves": self.waves.with_conventions(), **tables})
        return explicit.model_dump(mode="json", exclude_none=True)

    def model_used(self) -> dict[str, Any]:
        """Only the settings that a reliability index rests on."""
        return {key: value for key, value in self.used().items() if key in ModelFile.model_fields}


class CampaignSettings(_FactorTables, ModelFile):
    fleet: Annotated[str, Field(min_length=1, max_length=4000)]
    """A path, or "bundled"."""
    recheck: Recheck = Recheck()

    def factors_of(self, check: FailureCheck) -> FactorSettings:
        settings: FactorSettings = getattr(self, check.factors_table)
        return settings
