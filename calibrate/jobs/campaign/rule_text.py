"""A run's proposed factors written as rule.toml."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

import pandas as pd
import tomli_w

from calibrate.design.rule_file import characteristics
from calibrate.factors.fitting import FactorFit
from calibrate.jobs.campaign.state import Run
from calibrate.model.settings import FACTOR_NAMES

_HEADER = """\
# A hull-girder rule calibrated by hullcal. Check ships with: hullcal check SHIPS --rule THIS_FILE
#
#     gamma_sw M_sw + gamma_wv M_wv <= M_U / gamma_r
#     gamma_sd M_sw + gamma_wd M_wv <= M_UD / (gamma_rd C_NA)    where there are [[damage_factors]]
#
# M_U is the capacity named under [rule]; M_wv comes from the book that each type's `loads` names.
# The uncertainties, waves and loading conditions give a checked ship its reliability index.

"""


def rule_text(run: Run, results: dict[str, Any]) -> str:
    """The rule of a run's proposed factors. It covers the types that the fleet holds."""
    ships = {ship.name: ship for ship in run.ships}
    entries = []
    for entry, cases in _entries(run.fit, FACTOR_NAMES):
        fitted = cases[cases["weight"] > 0][["ship", "mode", "msw_mnm", "mwv_mnm"]].to_numpy()
        values = pd.DataFrame(characteristics(ships[name], *rest) for name, *rest in fitted)
        if len(values):
            entry["calibrated_on"] = {key: [round(float(f(values[key])), 4) for f in (min, max)] for key in values}
        entries.append("[[factors]]\n" + tomli_w.dumps(entry).replace("\n[calibrated_on]", "[factors.calibrated_on]"))
    if run.damaged:
        residual = _entries(run.damaged, ("gamma_sd", "gamma_wd", "gamma_rd"))
        entries += ["[[damage_factors]]\n" + tomli_w.dumps(entry) for entry, _ in residual]

    provenance = results["provenance"]
    model = run.settings.model_used()
    model["scantlings"] = {key: value for key, value in model["scantlings"].items() if key != "redesign"}
    model["types"] = {name: model["types"][name] for name in run.fit.cases.table["type"].unique()}
    model["damage"] = model["damage"] | {
        "types": [name for name in run.settings.damage.types if name in model["types"]]
    }
    if not run.damaged:
        del model["damage"]
    origin = {
        "hullcal": provenance["hullcal"],
        "ships": len(ships),
        "ships_with_estimates": len(results["estimated"]),
        "sha256": {source["file"]: source["sha256"] for source in provenance["inputs"]},
    }
    head = {key: model.pop(key) for key in ("format", "title", "method", "rule")}
    text = "\n".join([tomli_w.dumps(head), *entries, tomli_w.dumps(model | {"origin": origin})])
    # tomli_w gives each item of a short list a line of its own.
    return _HEADER + re.sub(r"= \[\n    ([^{\n]+),\n    ([^{\n]+),\n\]", r"= [\1, \2]", text)


def _entries(fit: FactorFit, names: Sequence[str]) -> Iterator[tuple[dict[str, Any], pd.DataFrame]]:
    """The proposed factors of each type and mode, with its cases."""
    for (kind, mode), cases in fit.cases.table.assign(group=fit.proposed.group_of).groupby(
        ["type", "mode"], sort=False
    ):
        factors = fit.proposed.factors.iloc[cases["group"].iloc[0]][list(FACTOR_NAMES)]
        yield {"type": kind, "mode": mode, **dict(zip(names, map(float, factors), strict=True))}, cases
