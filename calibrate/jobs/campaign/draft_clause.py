"""A run's proposal as a clause of a rule: its equation, its symbols, and the ships for which it holds."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import pandas as pd

from calibrate.design.rule_file import characteristics
from calibrate.factors.fitting import FactorFit
from calibrate.jobs.campaign.state import Run
from calibrate.jobs.campaign.tables import group_label
from calibrate.jobs.headings import coefficient_headings
from calibrate.model.equation_settings import type_flags
from calibrate.model.notation import as_mathml, as_text, symbol_as_mathml, symbol_of
from calibrate.reliability.formula import parse_formula
from reports.calibration.draft_clause import DraftClause
from rules.books.registry import BOOKS
from rules.equation import QUANTITIES
from ship_database.fleet.ship import Mode, Ship

Ranges = dict[str, list[float]]

_RANGE_NAMES = {
    "length_m": "L (m)",
    "length_to_breadth": "L / B",
    "block_coefficient": "C_b",
    "corroded_ratio": "Corroded over as-built capacity",
    "still_water_to_wave": "M_sw / M_wv",
}


def ranges_of_validity(fit: FactorFit, ships: Mapping[str, Ship]) -> dict[tuple[str, Mode], Ranges]:
    """By type and mode, the lowest and highest characteristics of the ships that have a weight."""
    cases = fit.cases
    found: dict[tuple[str, Mode], dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    fitted = cases.labels[cases.given_weight > 0].drop_duplicates(["ship", "mode"])
    for row, name, kind, mode in fitted[["ship", "type", "mode"]].itertuples():
        quantities = {key: float(values[row]) for key, values in cases.quantities.items()}
        for key, value in characteristics(ships[name], mode, quantities, fit.equation).items():
            found[kind, mode][key].append(value)
    return {
        group: {key: [_rounded(min(values)), _rounded(max(values))] for key, values in own.items()}
        for group, own in found.items()
    }


def _rounded(value: float) -> float:
    """A further column may be far below 1, and then keeps four figures."""
    return round(float(value), 4) if abs(value) >= 0.1 else float(f"{value:.4g}")


def draft_clause(run: Run, fit: FactorFit) -> DraftClause:
    equation, factors = fit.equation, fit.proposed.factors
    formula = parse_formula(equation.source)
    ranges = ranges_of_validity(fit, {ship.name: ship for ship in run.ships})
    modes: dict[str, list[str]] = {}
    for kind, mode in fit.cases.labels[["type", "mode"]].drop_duplicates().to_numpy():
        modes.setdefault(kind, []).append(mode)
    scope = "; ".join(f"{kind}, in {' and '.join(own)}" for kind, own in modes.items())
    capacity = "<mo>/</mo>".join(map(symbol_as_mathml, equation.capacity_symbol.split(" / ")))
    return DraftClause(
        title=fit.check.wording.title,
        application=f"This clause applies amidships to: {scope}. The capacity is to satisfy:",
        text=f"{equation.capacity_symbol} ≥ {as_text(formula)}",
        mathml=f"{capacity}<mo>≥</mo>{as_mathml(formula)}",
        symbols=pd.DataFrame(_symbols(run, fit, list(modes)), columns=["symbol", "meaning"]),
        coefficients=factors.assign(applies_to=[group_label(group) or "all" for group in factors.to_dict("records")])[
            ["applies_to", *equation.names]
        ],
        headings=coefficient_headings([equation]),
        validity=pd.DataFrame(
            [
                (f"{kind}, {mode}", _RANGE_NAMES.get(key, key), *extent)
                for (kind, mode), own in ranges.items()
                for key, extent in own.items()
            ],
            columns=["applies_to", "quantity", "lowest", "highest"],
        ),
    )


def _symbols(run: Run, fit: FactorFit, types: list[str]) -> Iterator[tuple[str, str]]:
    settings, equation, flags = run.settings, fit.equation, type_flags(run.settings.types)
    scantlings = "net (corroded)" if settings.rule.capacity == "corroded" else "gross (as-built)"
    capacity = f"The ultimate bending moment on {scantlings} scantlings, in MN·m. {fit.check.wording.capacity_note}"
    yield equation.capacity_symbol, capacity.strip().removesuffix(".")
    books = "; ".join(f"{BOOKS[settings.types[kind].loads].title} for {kind}" for kind in types)
    for name in equation.quantities:
        if name in QUANTITIES:
            yield symbol_of(name), QUANTITIES[name] + (f": that of {books}" if name == "M_wv" else "")
        elif name in flags:
            yield symbol_of(name), f"1 for the type {flags[name]}, and 0 for any other"
        else:
            yield symbol_of(name), f"The ship's value in the fleet's column {name}"
    yield ", ".join(equation.symbols.values()), "The coefficients in the next table"
