"""What a reader must know before relying on a run: warnings, and notes on the method."""

import re
from collections.abc import Mapping

import numpy as np
from scipy import special

from calibrate.design.rebuild import steel_table
from calibrate.factors.fitting import FactorFit
from calibrate.factors.layout import RESISTANCE
from calibrate.factors.penalties import DESCRIPTIONS
from calibrate.jobs.campaign.state import Run
from calibrate.model.assessment import is_below
from calibrate.model.loaded_ships import warn_of_estimates
from calibrate.physics.waves.sea import Sea
from calibrate.reliability.arrays import Array
from reports.shared.scantling_sheets import steel_sentence
from rules.books.published import PUBLISHED
from ship_database.findings import Findings

_DAMAGED_NAMES = {"gamma_sw": "γ_SD", "gamma_wv": "γ_WD", "gamma_r": "γ_RD", "factors.floor": "damage_factors.floor"}
_LEAST_MIX_SPREAD = 0.025
"""Standard deviation of M_sw / (M_sw + M_wv) below which the two load factors cannot be told apart."""


def add_cautions(run: Run, findings: Findings) -> None:
    warn_of_estimates(run.ships, findings)
    _warn_of_unused_wave_settings(run, findings)
    warn_of_factors(run.fit, findings)
    _warn_of_indices(run.fit, run.further["intact"], run.settings.recheck.cov, findings)
    if run.damaged:
        own = Findings()
        warn_of_factors(run.damaged, own, least_load_factor=0)  # a wave factor below 1 is usual here
        _warn_of_indices(run.damaged, run.further["damaged"], run.settings.recheck.cov, own)
        for warning in own.warnings:
            named = re.sub("|".join(_DAMAGED_NAMES), lambda found: _DAMAGED_NAMES[found[0]], warning)
            findings.warn(f"Damaged states: {named}")
    for name in sorted(run.settings.types.keys() - set(run.fit.cases.table["type"])):
        findings.warn(f"The fleet has no ship of the type {name}, so the rule does not cover it.")


def _warn_of_indices(fit: FactorFit, further: Mapping[str, Array], cov: float, findings: Findings) -> None:
    cases, proposed = fit.cases, fit.proposed
    if below := int(is_below(proposed.beta, cases.target).sum()):
        worst = np.nanargmax(cases.target - proposed.beta, keepdims=True)
        findings.warn(
            f"The proposed factors leave {below} of {len(cases)} cases below target. The worst is "
            f"{cases.names(worst)[0]}, at {proposed.beta[worst][0]:.2f} against {cases.target[worst][0]:.2f}. "
            "Set factors.floor to limit this."
        )
    no_capacity, no_sorm = np.isnan(cases.column("existing_mnm")), np.isnan(proposed.assessment.sorm_beta)
    lacking = {
        "The fleet gives no capacity, so there is no index for the existing ship.": no_capacity,
        "SORM does not apply, the limit surface being too curved, so there is no corrected index.": no_sorm,
    }
    if "sampling_cov" in further:
        lacking[f"Sampling did not reach a cov of {cov:g}; raise recheck.most_draws."] = ~(
            further["sampling_cov"] <= cov
        )
    for text, concerned in lacking.items():
        for name in cases.table["ship"][concerned]:
            findings.warn(text, name)
    for outcome in fit.outcomes.values():
        if missing := int(np.isnan(outcome.beta).sum()):
            findings.warn(f'"{outcome.title}" leaves out {missing} cases to which SORM does not apply.')


def warn_of_factors(fit: FactorFit, findings: Findings, least_load_factor: float = 1) -> None:
    problem, layout = fit.problem, fit.problem.layout
    free = problem.lower < problem.upper
    if not free.any():
        findings.warn('Every factor is held, so nothing was searched for: "Optimal" is just the held factors.')
    for slot, value in enumerate(fit.optimal):
        if free[slot] and min(value - problem.lower[slot], problem.upper[slot] - value) < 1e-4:
            findings.warn(
                f"The optimal {layout.label(slot)} lies on its bound of {value:.3g}: the fleet does not decide it."
            )
        if free[slot] and layout.kinds[slot] != RESISTANCE and value < least_load_factor:
            findings.warn(
                f"The optimal {layout.label(slot)} is {value:.2f}, below 1. It fits this fleet, but may be unsafe for "
                "a ship with another mix of loads; consider holding or bounding it."
            )
    lower, upper = fit.settings.bounds.gamma_r
    design_value = float(fit.cases.weight @ fit.design.factors[RESISTANCE])
    if fit.settings.gamma_r == "design_point" and not lower <= design_value <= upper:
        findings.warn(
            f"The design-point gamma_r of {design_value:.3f} is outside its bounds; it was held at the nearer one."
        )

    mix = fit.cases.moments[0] / fit.cases.moments.sum(axis=0)
    still_water, wave, resistance = layout.case_slots
    for pair in np.unique(layout.slots[:RESISTANCE], axis=1).T:
        # Cases with another γ_R say nothing about the split between these two: it absorbs the difference.
        related = (still_water == pair[0]) & (wave == pair[1])
        weight, group = fit.cases.weight[related], resistance[related]
        if not (free[pair].all() and weight.any()):
            continue
        means = np.bincount(group, weight * mix[related]) / np.maximum(np.bincount(group, weight), 1e-300)
        if np.average((mix[related] - means[group]) ** 2, weights=weight) ** 0.5 < _LEAST_MIX_SPREAD:
            findings.warn(
                f"The ships all have much the same M_sw / M_wv, so {layout.label(pair[0])} and {layout.label(pair[1])} "
                "are poorly determined: other pairs fit about as well. Add other ships, or hold one of them."
            )


def _warn_of_unused_wave_settings(run: Run, findings: Findings) -> None:
    waves = run.settings.waves
    unused = {"bias", "shape"} if waves.model != "rule" else set()
    if waves.model == "rule" and not any(ship.own_loads for ship in run.ships):
        unused = set(Sea.model_fields)
    for key in sorted(unused & waves.model_fields_set):
        findings.warn(f'Some settings have no effect with waves.model = "{waves.model}".', f"waves.{key}")
    if waves.model == "closed_form":
        findings.warn("The closed-form wave loads run about 20% below strip theory, so these indices look too high.")


def method_notes(run: Run) -> list[str]:
    """How to read the factors, with the size of each known approximation on this fleet."""
    factors, checked = run.settings.factors, run.fit.proposed.assessment
    held = {"design_point": "at its design-point value", "free": ""}.get(str(factors.gamma_r), f"at {factors.gamma_r}")
    subject = "the weighted mean of γ_R" if factors.split.gamma_r else "γ_R"
    loads_held = factors.held("gamma_sw") or factors.held("gamma_wv")
    scale = "a load factor is held" if loads_held else f"{subject} is held {held}"
    if loads_held and held:
        scale += f", and holding {subject} {held} as well narrows the search"
    notes = [
        f"Only the products γ_R γ_sw and γ_R γ_wv affect a design; to fix the scale, {scale}. "
        f"The optimum minimises the weighted mean of {DESCRIPTIONS[factors.penalty]}. The proposed factors are the "
        f"best multiples of {factors.step:g} that ask no less capacity of any case than the optimum does."
    ]
    ratios = {"SORM": _probability_ratio(checked.sorm_beta, checked.form_beta)}
    if "beta_sampled" in run.further["intact"]:
        ratios["sampling"] = _probability_ratio(run.further["intact"]["beta_sampled"], checked.form_beta)
    errors = [f"{ratio} times FORM's by {name}" for name, ratio in ratios.items() if ratio]
    note = f"Indices are yearly, by {run.settings.method.upper()}."
    if errors:
        note += f" For the redesigned ships the probability of failure is {', and '.join(errors)}."
    if other := run.fit.compared.get("optimal_on_sorm") or run.fit.compared.get("optimal_on_form"):
        change = run.fit.cases.weight @ (other.assessment.capacity / run.fit.sets["optimal"].assessment.capacity - 1)
        note += (
            f' Calibrating on {other.method.upper()} instead (the row "{other.title}") asks '
            f"{abs(change):.1%} {'more' if change > 0 else 'less'} capacity."
        )
    notes.append(note)
    gain = run.exact_still_water_beta - checked.form_beta
    if run.settings.still_water.extreme == "gumbel" and np.isfinite(gain).any():
        notes.append(
            "The Gumbel law that the papers use for a few voyages has a much heavier tail than their exact maximum. "
            f'With still_water.extreme = "exact", the redesigned ships\' indices change by {np.nanmin(gain):+.2f} '
            f"to {np.nanmax(gain):+.2f}."
        )
    if (ageing := run.settings.ageing) and ageing.corroded_age_years is not None:
        notes.append(
            f"Corroded cases have the mean wastage of {ageing.corroded_age_years:g} years by the "
            f"{ageing.corrosion.model} model, without repair. The rule's corroded capacity stays on net scantlings."
        )
    if run.damaged:
        notes.append("The residual-strength factors are reported separately.")
    if run.rebuilt:
        notes.append(steel_sentence(steel_table(run.rebuilt)))
    if run.fit.compared.keys() & PUBLISHED:
        notes.append(
            "A published rule is shown only on the types and modes that it covers, with its own moments, on net "
            "scantlings. CSR's γ_wv includes f_β = 1.05; its case B applies where a full-load moment is given."
        )
    return notes


def _probability_ratio(beta: Array, reference: Array) -> str:
    ratio = np.exp(special.log_ndtr(-beta) - special.log_ndtr(-reference))
    return f"{np.nanmin(ratio):.1f} to {np.nanmax(ratio):.1f}" if np.isfinite(ratio).any() else ""
