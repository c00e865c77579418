"""Bužančić Primorac and Parunov: the Aframax after collision and grounding, by a campaign's own limit state."""

from collections.abc import Iterator

from calibrate.model.damage_settings import DamagedState
from calibrate.physics.limit_states.damaged_hull import margin
from calibrate.reliability.form import DesignPoints, find_design_points
from calibrate.reliability.problems import Problems
from calibrate.reliability.sensitivity import absolute_shares
from calibrate.reliability.variables import Variable
from calibrate.validation.aframax import INTACT, SOURCE
from calibrate.validation.rows import Row

_INDICES = {
    ("collision", "intact"): 2.925,
    ("collision", "damaged"): 2.741,
    ("grounding", "intact"): 2.422,
    ("grounding", "damaged"): 2.346,
}
_NAMES = {
    "x_u": "x_u",
    "x_w": "x_w",
    "x_nl": "x_nl",
    "wave": "M_w",
    "still_water": "M_sw",
    "loss": "loss",
    "k_us": "K_US",
}
_SENSITIVITIES = {
    ("table 9", "collision"): (19.3, 6.8, 9.8, 6.5, 22.8, 6.1, 28.7),
    ("table 10", "grounding"): (17.6, 5.8, 8.4, 5.2, 21.0, 6.5, 35.6),
}
_BY_MEAN_LOSS = {"collision": {3.23: 2.749, 3.68: 2.731}, "grounding": {3.81: 2.357, 4.51: 2.334}}
_BY_MEAN_K_US = {
    ("collision", "intact"): {0.85: 2.963, 0.91: 2.889},
    ("collision", "damaged"): {0.72: 2.786, 0.79: 2.705},
    ("grounding", "intact"): {0.55: 2.469, 0.65: 2.374},
    ("grounding", "damaged"): {0.53: 2.393, 0.63: 2.300},
}
_SHUFFLED = "The table's row labels are shuffled: each pair of rows is the two ends of one interval."


def _solved(accident: str, area: str, **changed: Variable) -> tuple[DesignPoints, list[str]]:
    state = DamagedState.model_validate({"accident": accident, "area": area, "target": 0.01, **changed})
    variables = {
        name: Variable(**INTACT[symbol]).to_distribution() for name, symbol in _NAMES.items() if symbol in INTACT
    }
    variables |= {"loss": state.loss_variable.to_distribution(), "k_us": state.k_us_variable.to_distribution()}
    problem = Problems.of(margin, variables | {"capacity": 8246.0, "psi": 0.92, "x_sw": 1.0, "k_uw": state.k_uw})
    return find_design_points(problem).nearest(), list(problem.variables)


def rows() -> Iterator[Row]:
    for (accident, area), printed in _INDICES.items():
        yield Row(
            SOURCE,
            f"table 7: {accident}, {area} area, reliability index",
            printed,
            _solved(accident, area)[0].beta.item(),
            0.005,
        )
    for (table, accident), shares in _SENSITIVITIES.items():
        point, names = _solved(accident, "damaged")
        computed = dict(zip(names, 100 * absolute_shares(point.alpha[:, 0]), strict=True))
        for (name, symbol), printed in zip(_NAMES.items(), shares, strict=True):
            yield Row(SOURCE, f"{table}: {accident}, sensitivity of {symbol} (%)", printed, computed[name], 0.3)
    note = _SHUFFLED
    for accident, indices in _BY_MEAN_LOSS.items():
        for mean, printed in indices.items():
            point, _ = _solved(accident, "damaged", loss=Variable(distribution="exponential", mean=mean / 100))
            yield Row(SOURCE, f"table 11: {accident}, mean loss {mean}%", printed, point.beta.item(), 0.01, note)
            note = ""
    note = f"{_SHUFFLED} The standard deviation is held."
    for (accident, area), indices in _BY_MEAN_K_US.items():
        usual = DamagedState.model_validate({"accident": accident, "area": area, "target": 0.01}).k_us_variable
        for mean, printed in indices.items():
            point, _ = _solved(accident, area, k_us=usual.model_copy(update={"mean": mean}))
            yield Row(
                SOURCE, f"table 12: {accident}, {area} area, mean K_US {mean}", printed, point.beta.item(), 0.01, note
            )
            note = ""
