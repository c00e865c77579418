"""Every setting of every kind of file is tested for its effect.

Each `test_settings.py` has a table with a line for each setting, such as

    Gives("waves.bias", 1.3, "beta", index)
    Lowers("method", "sorm", "beta")
    PinnedBy("seed", "test_the_seed_fixes_the_draws")

A line names a setting, a value away from its default, and the result that it governs. The result is compared without
that value and with it. `unaccounted` lists the settings that a table lacks, so a new setting needs a new line.

Settings and results go by dotted names, in which * stands for the entries of a list or of a table of names. A line
changes or reads the first entry.
"""

import copy
import json
import re
from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass, field
from functools import cache
from typing import Any, get_args, get_origin

import numpy as np
import pytest
import tomli_w
from helpers import ROOT, hullcal
from pydantic import BaseModel

from calibrate import InputError
from calibrate.design.rule_file import RuleFile
from calibrate.jobs.life.run import FatigueFile, HullFile, PlateFile
from calibrate.jobs.problem.problem_file import ProblemFile
from calibrate.jobs.section.damage_file import DamageDocument
from calibrate.jobs.study.study_file import StudySettings
from calibrate.jobs.waves.input import CaseSettings
from calibrate.model.campaign_settings import CampaignSettings
from calibrate.reliability.variables import Variable

MODELS = {
    "campaign": CampaignSettings,
    "rule": RuleFile,
    "study": StudySettings,
    "problem": ProblemFile,
    "section damage": DamageDocument,
    "waves": CaseSettings,
    "hull girder life": HullFile,
    "plate life": PlateFile,
    "fatigue life": FatigueFile,
    "variable": Variable,
}


def settings_of(kind):
    """The dotted name of every setting. A variable counts as one, since its own keys are a kind of their own."""
    return set(_leaves(MODELS[kind]))


def _leaves(model, prefix=""):
    for name, info in model.model_fields.items():
        key = prefix + (info.alias or name)
        tables = list(_tables_in(info.annotation, key))
        if not tables:
            yield key
        for table, place in tables:
            yield from _leaves(table, f"{place}.")


def _tables_in(annotation, place):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel) and annotation is not Variable:
        yield annotation, place
    for argument in get_args(annotation):
        yield from _tables_in(argument, f"{place}.*" if get_origin(annotation) in (dict, list, tuple) else place)


def unaccounted(settings, table):
    """The settings that have no line, and the lines that name no setting."""
    named = {line.setting for line in table}
    return [f"{name} has no line" for name in sorted(settings - named)] + [
        f"{name} is no setting" for name in sorted(named - settings)
    ]


def each_line(table):
    return pytest.mark.parametrize("line", table, ids=lambda line: line.setting)


def _key(container, part):
    if isinstance(container, list):
        return 0 if part == "*" else int(part)
    return next(iter(container)) if part == "*" else part


def read(data, name):
    for part in name.split("."):
        data = data[_key(data, part)]
    return data


@dataclass(frozen=True)
class Given:
    """What a file says. Call it with a setting's name, and the default that the manual gives."""

    data: dict

    def __call__(self, name, default=None):
        try:
            return read(self.data, name)
        except KeyError:
            return default

    def changed(self, changes):
        """A value of None takes the setting out."""
        data = copy.deepcopy(self.data)
        for name, value in changes.items():
            *parents, last = name.split(".")
            place = data
            for part in parents:
                key = _key(place, part)
                place = place[key] if isinstance(place, list) else place.setdefault(key, {})
            if value is None:
                del place[_key(place, last)]
            else:
                place[_key(place, last)] = copy.deepcopy(value)
        return Given(data)

    def write(self, path):
        path.write_text(tomli_w.dumps(self.data), "utf-8")
        return path


class Trial:
    """A file to vary, and the function that gives a variant's results. Each variant is run once."""

    def __init__(self, base, analyse):
        self.base, self._analyse, self._results = Given(base), analyse, {}

    def results(self, given):
        key = json.dumps(given.data, sort_keys=True)
        if key not in self._results:
            self._results[key] = self._analyse(given)
        return self._results[key]

    def __call__(self, changes):
        return self.results(self.base.changed(changes))


def json_of(*arguments):
    """A command's JSON document. Bad input is raised, as the Python API does."""
    ran = hullcal(*arguments, "--json")
    if ran.status == 2:
        raise InputError(ran.err)
    assert ran.status == 0, ran.err
    return ran.json


@dataclass(frozen=True)
class _Change:
    setting: str
    value: Any
    _: KW_ONLY
    on: dict = field(default_factory=dict)
    """Changes to the table's file that the setting needs in order to matter."""
    also: dict = field(default_factory=dict)
    """Changes without which the value would be refused."""

    def files(self, trial):
        before = trial.base.changed(self.on)
        return before, before.changed({self.setting: self.value, **self.also})


@dataclass(frozen=True)
class _Effect(_Change):
    result: str | Callable
    """A dotted name in the results, or a function of them."""

    def result_of(self, given, trial):
        results = trial.results(given)
        return self.result(results) if callable(self.result) else read(results, self.result)

    def found(self, trial):
        return [self.result_of(given, trial) for given in self.files(trial)]


@dataclass(frozen=True)
class Gives(_Effect):
    expected: Any
    """A value, or a function that works it out from a `Given`, and so also says what to expect without the value."""
    rel: float = 1e-4

    def verify(self, trial):
        without, given = self.files(trial)
        if callable(self.expected):
            before, expected = self.expected(without), self.expected(given)
            if not self.on:  # the table's own file, which shows the defaults
                plain = self.result_of(without, trial)
                assert _agree(plain, before, self.rel), f"{plain} without the value; expected {before}"
        else:
            before, expected = self.result_of(without, trial), self.expected
        found = self.result_of(given, trial)
        assert _agree(found, expected, self.rel), f"{found}; expected {expected}"
        assert not _agree(before, expected, 3 * self.rel), f"{before} without the value is too near {expected}"


def together(result, expected, values, on=None, rel=1e-4):
    """A line for each of several values that share one run. `expected` must show that each of them counts."""
    return [
        Gives(name, value, result, expected, rel, on=(on or {}) | {k: v for k, v in values.items() if k != name})
        for name, value in values.items()
    ]


def _agree(found, expected, rel):
    is_number = np.asarray(expected).dtype.kind in "if"
    return found == (pytest.approx(expected, rel=rel) if is_number else expected)


@dataclass(frozen=True)
class Scales(_Effect):
    factor: float

    def verify(self, trial):
        before, after = self.found(trial)
        assert after / before == pytest.approx(self.factor, rel=1e-4), f"from {before} to {after}"


class Raises(_Effect):
    def verify(self, trial):
        before, after = self.found(trial)
        assert after > before + 1e-4 * abs(before), f"from {before} to {after}"


class Lowers(_Effect):
    def verify(self, trial):
        before, after = self.found(trial)
        assert after < before - 1e-4 * abs(before), f"from {before} to {after}"


@dataclass(frozen=True)
class Refused(_Change):
    """For a setting whose other values have no meaning in this file."""

    message: str

    def verify(self, trial):
        with pytest.raises(InputError) as refusal:
            trial.results(self.files(trial)[1])
        assert self.message in " ".join(str(refusal.value).split()), refusal.value


class OnlyRecorded(_Change):
    """For a setting that says where a file came from, and must change no result."""

    def verify(self, trial):
        before, after = (trial.results(given) | {"provenance": None} for given in self.files(trial))
        assert after == before, "the results differ"


@dataclass(frozen=True)
class PinnedBy:
    """For a setting whose effect another test already holds to an expected value."""

    setting: str
    test: str

    def verify(self, trial):
        assert self.test in _test_names(), f"there is no {self.test}"


@cache
def _test_names():
    texts = (path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    return {name for text in texts for name in re.findall(r"^def (test_\w+)", text, re.MULTILINE)}


NEWER_FORMAT = Refused("format", 99, "comes from a newer hullcal")
