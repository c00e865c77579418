"""Problem files: a limit state written as a formula over named variables."""

import keyword
import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, Field

from calibrate.jobs.problem.slips import formula_doubts, is_comparison, variable_doubts
from calibrate.model.settings import Sampling
from calibrate.reliability.formula import RESERVED, Formula, parse_formula
from calibrate.reliability.nataf import Correlations, correlated
from calibrate.reliability.problems import Problems
from calibrate.reliability.variables import Variable, VariableOrNumber
from calibrate.support.arguments import expects
from ship_database.findings import Findings, InputError, quoted, suggestion
from ship_database.reading.toml_file import Document, Name, Number, read_toml

MOST_VARIABLES = 200
_ONLY = "g"


def _must_be_usable_name(name: str) -> str:
    if not name.isidentifier() or keyword.iskeyword(name) or name in RESERVED:
        raise ValueError(f"{quoted(name)} cannot name a variable; expected letters, digits and _, and no reserved word")
    return name


def _named(value: Any) -> Any:
    return {_ONLY: value} if isinstance(value, str) else value


class ProblemFile(Document):
    title: Annotated[str, Field(max_length=300)] = ""
    limit_state: Annotated[dict[Name, str], BeforeValidator(_named), Field(min_length=1, max_length=20)]
    """One formula, or a table of them: a series system."""
    variables: Annotated[
        dict[Annotated[Name, AfterValidator(_must_be_usable_name)], VariableOrNumber],
        Field(min_length=1, max_length=MOST_VARIABLES),
    ]
    correlations: tuple[tuple[Name, Name, Annotated[Number, Field(gt=-1, lt=1)]], ...] = ()
    sampling: Sampling = Sampling()


@dataclass(frozen=True)
class Problem:
    """A problem file, read and checked."""

    title: str
    variables: Mapping[str, Variable]
    correlations: Correlations
    parts: Mapping[str, Problems]
    """One for each limit state, all over the same variables."""
    sampling: Sampling
    warnings: tuple[str, ...]


@expects(path="the path of a problem file")
def load_problem(path: str | os.PathLike[str]) -> Problem:
    """Read and check a reliability problem.

    Parameters
    ----------
    path : str or path
        A problem file in TOML, with a limit state and its variables.

    Returns
    -------
    problem
        To pass to `analyse_problem`.

    Raises
    ------
    InputError
        If the file cannot be used.
    """
    findings = Findings()
    file, _ = read_toml(Path(path), ProblemFile, findings)
    return build_problem(file, os.fspath(path), findings)


def build_problem(file: ProblemFile, origin: str, findings: Findings) -> Problem:
    formulas: dict[str, Formula] = {}
    joint = Problems.of(
        parse_formula("0"), {name: variable.to_distribution() for name, variable in file.variables.items()}
    )
    for name, text in file.limit_state.items():
        place = f"{origin}: limit_state" + ("" if name == _ONLY else f".{name}")
        try:
            formulas[name] = formula = parse_formula(text)
        except ValueError as error:
            findings.error(f"{place}: {error}.")
            continue
        for unknown in sorted(formula.names - file.variables.keys()):
            findings.error(
                f'{place} uses "{unknown}", which is not under [variables].{suggestion(unknown, file.variables)}'
            )
        if formula.names <= joint.constants.keys():
            findings.error(f"{place} holds no variable with any spread, so there is no probability to find.")
        elif is_comparison(formula):
            findings.error(
                f"{place} is a comparison, which gives only 1 or 0; expected a margin that is zero or less at failure. "
                'For "R > S" or "R - S < 0", write "R - S".'
            )
        elif formula.names <= file.variables.keys():
            for doubt in formula_doubts(formula, joint):
                findings.warn(f"{place}: {doubt}")
        if twin := next(
            (other for other in formulas if other != name and formulas[other].program == formula.program), None
        ):
            findings.warn(f"{place} is the same formula as {twin}, and adds nothing to the system.")
    correlations = _correlations(file, joint, f"{origin}: correlations", findings)
    findings.raise_errors()

    used = frozenset().union(*(formula.names for formula in formulas.values()))
    for name, variable in file.variables.items():
        if name not in used:
            findings.warn("Some variables are not used in the limit state.", name)
        for doubt in variable_doubts(variable):
            findings.warn(f"{origin}: variables.{name}: {doubt}")
    try:
        joint = correlated(joint, correlations)
    except ValueError as error:
        raise InputError(f"{origin}: correlations: {error}.") from None
    parts = {name: replace(joint, limit_state=formula) for name, formula in formulas.items()}
    return Problem(file.title, file.variables, correlations, parts, file.sampling, findings.warnings)


def _correlations(file: ProblemFile, joint: Problems, place: str, findings: Findings) -> Correlations:
    correlations: dict[tuple[str, str], float] = {}
    for first, second, value in file.correlations:
        for name in (first, second):
            if name in joint.constants:
                findings.error(f"{place}: {name} has no spread, so it cannot be correlated.")
            elif name not in joint.variables:
                findings.error(f'{place}: "{name}" is not under [variables].{suggestion(name, file.variables)}')
        pair = (min(first, second), max(first, second))
        if first == second or pair in correlations:
            findings.error(f"{place}: {first} and {second}; expected two different variables, and each pair once.")
        correlations[pair] = value
    return correlations
