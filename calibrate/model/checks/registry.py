"""Every failure check of this folder."""

from calibrate.model.checks import intact
from calibrate.model.checks.failure_check import FailureCheck
from rules.discovery import offered_in

MAIN_CHECK: FailureCheck = intact.CHECK
"""The one whose factors head every report."""
CHECKS: tuple[FailureCheck, ...] = (
    MAIN_CHECK,
    *(check for check in offered_in("calibrate.model.checks", "CHECK") if check is not MAIN_CHECK),
)
CHECK_OF_SCENARIO = {scenario: check for check in CHECKS for scenario in check.scenarios}
