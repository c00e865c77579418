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
    from calibrate.studies.output import write_study
    from calibrate.studies.result import StudyResult
    from calibrate.studies.running import run_study
    from calibrate.studies.study import load_study
    from calibrate.workers import Workers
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
    "StudyResult",
    "Workers",
    "analyse_problem",
    "check_ships",
    "load_campaign",
    "load_problem",
    "load_rule",
    "load_study",
    "run_campaign",
    "run_study",
    "write_calibration",
    "write_check",
    "write_study",
]

# Loaded on first use, so that the command line starts without the numerical libraries.
_HOMES = {
    "Analysis": "calibrate.problems.analysis",
    "Calibration": "calibrate.results.calibration",
    "Check": "calibrate.checking.check",
    "InputError": "ship_database.findings",
    "OutputError": "reports.output",
    "SolveError": "rules.errors",
    "StudyResult": "calibrate.studies.result",
    "Workers": "calibrate.workers",
    "analyse_problem": "calibrate.problems.analysis",
    "check_ships": "calibrate.checking.check",
    "load_campaign": "calibrate.campaign",
    "load_problem": "calibrate.problems.problem_file",
    "load_rule": "calibrate.checking.rule",
    "load_study": "calibrate.studies.study",
    "run_campaign": "calibrate.campaign",
    "run_study": "calibrate.studies.running",
    "write_calibration": "calibrate.results.output",
    "write_check": "calibrate.checking.output",
    "write_study": "calibrate.studies.output",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'calibrate' has no attribute {name!r}")
        return getattr(import_module(_HOMES[name]), name)

    def __dir__() -> list[str]:
        return list(__all__)
