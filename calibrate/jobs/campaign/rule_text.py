"""A run's proposed factors written as rule.toml."""

import re
from collections.abc import Iterator, Mapping
from typing import Any

import pandas as pd
import tomli_w

from calibrate.design.rule_file import characteristics
from calibrate.factors.fitting import FactorFit
from calibrate.jobs.campaign.state import Run
from calibrate.model.checks.registry import CHECKS
from ship_database.fleet.ship import Ship

_HEADER = """\
# A hull-girder rule calibrated by hullcal. Check ships with: hullcal check SHIPS --rule THIS_FILE
#
{equations}
#
# M_U is the capacity named under [rule]; M_wv comes from the rule book that each type's `loads` names.
# The uncertainties, waves and loading conditions give a checked ship its reliability index.

"""


def rule_text(run: Run, results: dict[str, Any]) -> str:
    """The rule of a run's proposed factors. It covers the types that the fleet holds."""
    ships, entries = {ship.name: ship for ship in run.ships}, []
    for fit in run.fits:
        table = fit.check.factors_table
        for entry, cases in _entries(fit):
            if fit is run.fit and (coverage := coverage_of(cases, ships)):
                entry["calibrated_on"] = coverage
            text = tomli_w.dumps(entry).replace("\n[calibrated_on]", f"[{table}.calibrated_on]")
            entries.append(f"[[{table}]]\n{text}")

    provenance = results["provenance"]
    types = {name: run.settings.types[name] for name in run.fit.cases.labels["type"].unique()}
    model = run.settings.model_copy(update={"types": types}).model_used()
    del model["scantlings"]["redesign"]
    for check in CHECKS:
        if check.own_table and check not in run.settings.checks:
            del model[check.own_table[0]]
    origin = {
        "hullcal": provenance["hullcal"],
        "ships": len(ships),
        "ships_with_estimates": len(results["estimated"]),
        "sha256": {source["file"]: source["sha256"] for source in provenance["inputs"]},
    }
    head = {key: model.pop(key) for key in ("format", "title", "method", "rule")}
    text = "\n".join([tomli_w.dumps(head), *entries, tomli_w.dumps(model | {"origin": origin})])
    equations = "\n".join(f"#     [[{fit.check.factors_table}]]    {fit.equation.text}" for fit in run.fits)
    # tomli_w gives each item of a short list a line of its own.
    return _HEADER.format(equations=equations) + re.sub(
        r"= \[\n    ([^{\n]+),\n    ([^{\n]+),\n\]", r"= [\1, \2]", text
    )


def coverage_of(cases: pd.DataFrame, ships: Mapping[str, Ship]) -> dict[str, list[float]]:
    """The lowest and highest characteristics of the cases that have a weight."""
    fitted = cases[cases["weight"] > 0][["ship", "mode", "msw_mnm", "mwv_mnm"]].to_numpy()
    values = pd.DataFrame(characteristics(ships[name], *rest) for name, *rest in fitted)
    return {key: [round(float(extreme(values[key])), 4) for extreme in (min, max)] for key in values.columns}


def _entries(fit: FactorFit) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The proposed factors of each type and mode, with its cases."""
    table = fit.cases.table.assign(group=fit.proposed.group_of)
    for (kind, mode), cases in table.groupby(["type", "mode"], sort=False):
        factors = fit.proposed.factors.iloc[cases["group"].iloc[0]]
        yield {"type": kind, "mode": mode, **{name: float(factors[name]) for name in fit.equation.names}}, cases
