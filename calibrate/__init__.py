"""hullcal's Python API. What `__all__` names is kept from release to release; all else may change.

>>> import calibrate
>>> result = calibrate.run_campaign(calibrate.load_campaign())
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from calibrate.campaign import load_campaign, run_campaign
    from calibrate.checking.check import Check, check_ships
    from calibrate.checking.output import write_check
    from calibrate.checking.rule import load_rule
    from calibrate.problems.analysis import Analysis, analyse_problem
    from calibrate.problems.problem_file import load_problem
    from calibrate.results.calibration import Calibration
    from calibrate.results.output import write_calibration
    from reports.output import OutputError
    from rules.errors import SolveError
    from ship_database.findings import InputError

__all__ = [
    "Analysis",
    "Calibration",
    "Check",
    "InputError",
    "OutputError",
    "SolveError",
    "analyse_problem",
    "check_ships",
    "load_campaign",
    "load_problem",
    "load_rule",
    "run_campaign",
    "write_calibration",
    "write_check",
]

# Loaded on first use, so that the command line starts without the numerical libraries.
_HOMES = {
    "Analysis": "calibrate.problems.analysis",
    "Calibration": "calibrate.results.calibration",
    "Check": "calibrate.checking.check",
    "InputError": "ship_database.findings",
    "OutputError": "reports.output",
    "SolveError": "rules.errors",
    "analyse_problem": "calibrate.problems.analysis",
    "check_ships": "calibrate.checking.check",
    "load_campaign": "calibrate.campaign",
    "load_problem": "calibrate.problems.problem_file",
    "load_rule": "calibrate.checking.rule",
    "run_campaign": "calibrate.campaign",
    "write_calibration": "calibrate.results.output",
    "write_check": "calibrate.checking.output",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'calibrate' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return list(__all__)
