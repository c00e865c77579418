"""The damaged states of a run laid out as tables."""

from typing import Any

import pandas as pd
from scipy import special

from calibrate.factors.fitting import FactorFit
from calibrate.jobs.campaign import tables
from calibrate.jobs.campaign.state import Run
from calibrate.physics.limit_states.damaged_hull import LABELS
from reports.calibration.residual_sheets import ResidualStrengthReport

_NAMES = {"gamma_sw": "gamma_sd", "gamma_wv": "gamma_wd", "gamma_r": "gamma_rd"}
_NAMES |= {f"design_point_{old}": f"design_point_{new}" for old, new in _NAMES.items()}


def damage_document(run: Run, fit: FactorFit) -> dict[str, Any]:
    cases = tables.case_table(fit).assign(**run.further["damaged"], pf_unconditional=_unconditional(fit))
    return {
        "factors": {
            name: outcome.factors.rename(columns=_NAMES).to_dict("records") for name, outcome in fit.sets.items()
        },
        "summary": tables.summary_table(fit).rename(columns=_NAMES).to_dict("records"),
        "cases": cases.rename(columns=_NAMES).to_dict("records"),
        "governing": _governing(run).to_dict("records"),
    }


def damage_report(run: Run, fit: FactorFit) -> ResidualStrengthReport:
    existing, labels = fit.compared.get("existing"), tables.labels_in_use(fit, LABELS)
    return ResidualStrengthReport(
        summary=tables.summary_table(fit),
        states=pd.DataFrame(
            {
                "damage": state.label,
                "state": state.state,
                "modes": ", ".join(state.modes),
                "target": state.target,
                "loss": state.loss_variable.distribution,
                "loss_mean": state.loss_variable.moments()[0],
                **dict(zip(("k_us_mean", "k_us_std"), state.k_us_variable.moments(), strict=True)),
                "k_uw": state.k_uw,
                "breaches_a_year": state.breaches_a_year,
                "conditions": ", ".join(state.conditions or ["all"]),
            }
            for state in run.settings.damage.states
        ),
        existing=tables.index_table(existing) if existing else None,
        design_points=tables.design_point_table(fit, list(labels)),
        variable_labels=labels,
        recheck=tables.recheck_table(fit).assign(pf_unconditional=_unconditional(fit), **run.further["damaged"]),
        governing=_governing(run),
    )


def _unconditional(fit: FactorFit) -> Any:
    return special.ndtr(-fit.proposed.beta) * fit.cases.column("breaches_a_year")


def _governing(run: Run) -> pd.DataFrame:
    """What each check asks of the intact section, on the rule's capacity."""
    rows = []
    for demand in run.demands:
        for mode in demand.required_mnm:
            asked = demand.by_check(mode)
            rows.append(
                {
                    "ship": demand.ship.name,
                    "mode": mode,
                    **{f"{check}_mnm": required for check, required in asked.items()},
                    "governs": max(asked, key=asked.__getitem__),
                    "over_intact": max(asked.values()) / asked["intact"] - 1,
                    "required_as_built_mnm": demand.as_built_mnm()[mode],
                }
            )
    table = pd.DataFrame(rows)
    return table[sorted(table.columns, key=lambda key: key in ("governs", "over_intact", "required_as_built_mnm"))]
