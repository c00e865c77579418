"""A small campaign in which no two columns agree by chance, and its cases worked out from the documented method."""

import csv
import tomllib
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import product

import independent
import numpy as np
import tomli_w
from helpers import REFERENCE
from peers.box import Box, box_document
from peers.reliability import exponential, form, gumbel, index, lognormal, normal, probability
from scipy import interpolate, optimize
from workbook_columns import near

MODES = ("sagging", "hogging")
GAMMA_R = 1.1
BIAS, SHAPE, PERIOD = 1.1, 0.95, 8.5
SLAMMING, THERMAL = (0.08, 0.02), (0.05, 0.015)
"""The mean and standard deviation, of containerships only."""

_FLEET = """\
name,type,length_m,breadth_m,depth_m,draught_m,block_coefficient,waterplane_coefficient,bow_flare_coefficient,\
msw_sag_mnm,msw_hog_mnm,msw_full_load_mnm,mu_sag_mnm,mu_hog_mnm,corroded_ratio,corroded_ratio_sag,corroded_ratio_hog,\
collision_ratio_sag,collision_ratio_hog,grounding_ratio_sag,grounding_ratio_hog,weight
Box,tanker,130,16,12,8.2,0.86,,,170,300,,950,1150,,0.84,0.88,0.91,0.95,0.93,0.85,1
Aframax,tanker,230,40,20,14,0.83,,,1900,,1750,8246,9600,,0.87,0.9,0.56,0.92,0.9,0.72,2
Feeder,containership,167,27.5,14.3,10.5,0.68,0.81,1.4,,950,,,2900,0.92,,,,,,,1.5
Panamax,containership,281.6,32.25,21.4,13.5,0.7,0.85,1.6,,2300,,,9100,0.94,,,,,,,0.5
"""
FLEET_KEYS = {
    "Rule length (m)": "length_m",
    "Breadth (m)": "breadth_m",
    "Depth (m)": "depth_m",
    "Draught (m)": "draught_m",
    "Block coefficient": "block_coefficient",
    "Waterplane coefficient": "waterplane_coefficient",
    "Bow flare coefficient": "bow_flare_coefficient",
    "M_sw full load (MN·m)": "msw_full_load_mnm",
    "Corroded ratio": "corroded_ratio",
    "Weight": "weight",
    **{f"M_sw {mode} (MN·m)": f"msw_{mode[:3]}_mnm" for mode in MODES},
    **{f"M_U {mode}, as built (MN·m)": f"mu_{mode[:3]}_mnm" for mode in MODES},
    **{f"Corroded ratio, {mode}": f"corroded_ratio_{mode[:3]}" for mode in MODES},
    **{f"Left after {a}, {mode}": f"{a}_ratio_{mode[:3]}" for a in ("collision", "grounding") for mode in MODES},
}
DAMAGE = {
    "collision": {"target": 4e-2, "state": "as_built", "modes": ["sagging"], "conditions": ["full load"]},
    "grounding": {
        "target": 3e-2,
        "state": "corroded",
        "modes": list(MODES),
        "conditions": ["full load", "ballast"],
        "loss": {"distribution": "exponential", "mean": 0.025},
        "k_us": {"distribution": "normal", "mean": 0.9, "std": 0.15},
        "k_uw": 0.8,
        "frequency": 6e-3,
        "loss_of_integrity": 0.3,
    },
}
AFTER = {  # The collision has the documented defaults.
    "collision": {"loss": 0.03453, "k_us": (0.76, 0.55), "k_uw": 0.85, "breaches": 5.89e-3 * 0.203, "c_na": 1.1},
    "grounding": {"loss": 0.025, "k_us": (0.9, 0.15), "k_uw": 0.8, "breaches": 6e-3 * 0.3, "c_na": 1.0},
}


def campaign_document():
    document = tomllib.loads((REFERENCE / "campaign.toml").read_text("utf-8"))
    document["waves"] |= {"bias": BIAS, "shape": SHAPE, "period_s": PERIOD}
    del document["types"]["tanker"]["conditions"][2:]
    document["types"]["tanker"]["conditions"][1] |= {"time_fraction": 0.45, "voyages_per_year": 6.5}
    for name, (mean, std) in {"slamming": SLAMMING, "thermal": THERMAL}.items():
        document["types"]["containership"][name] = {"distribution": "normal", "mean": mean, "std": std}
    return document


TYPES = campaign_document()["types"]
CONDITIONS = {condition["name"]: condition for kind in TYPES.values() for condition in kind["conditions"]}


@dataclass(frozen=True)
class Ship:
    items: tuple

    @cached_property
    def values(self):
        return dict(self.items)

    def __getitem__(self, key):
        return self.values[key]

    def changed(self, **values):
        return Ship(tuple((self.values | values).items()))

    def built_as(self, section):
        gross, net = Box(section), Box(section, net=True)
        moments = {mode[:3]: (gross.ultimate(mode), net.ultimate(mode)) for mode in MODES}
        return self.changed(
            **{f"mu_{mode}_mnm": whole for mode, (whole, _) in moments.items()},
            **{f"corroded_ratio_{mode}": left / whole for mode, (whole, left) in moments.items()},
        )

    def size(self):
        """C L² B of UR S11, for lengths up to 300 m."""
        return (10.75 - (3 - self["length_m"] / 100) ** 1.5) * self["length_m"] ** 2 * self["breadth_m"]

    def wave(self, mode, book=None):
        book, block = book or TYPES[self["type"]]["loads"], self["block_coefficient"]
        if book == "s11a":
            assert mode == "hogging"
            length, waterplane = self["length_m"], self["waterplane_coefficient"]
            parameter = 1 - 1.5 * (1 - np.sqrt(length / (315 * waterplane**-1.3))) ** 2.2
            linear = 1.5e-3 * 0.85 * length**3 * parameter * waterplane * (self["breadth_m"] / length) ** 0.8
            return linear * min(1.1, 0.3 * block / waterplane * np.sqrt(self["draught_m"]))
        sagging = (0.19 * 0.58 if book == "csr" else 0.11) * (block + 0.7)
        return 1e-3 * self.size() * (sagging if mode == "sagging" else 0.19 * block)

    def still_water(self, mode):
        least = 0.171e-3 * self.size() * (self["block_coefficient"] + 0.7) - self.wave(mode, "csr")
        return self[f"msw_{mode[:3]}_mnm"] or least * (0.85 if mode == "sagging" else 1)

    def left(self, mode, state):
        return 1 if state == "as_built" else self[f"corroded_ratio_{mode[:3]}"] or self["corroded_ratio"]

    def voyage(self, mode, condition):
        """The mean, positive towards the mode, and the standard deviation."""
        law = CONDITIONS[condition]["still_water"]
        permissible = self.still_water("hogging" if law["mean"] >= 0 else "sagging")
        return law["mean"] * permissible * (1 if mode == "hogging" else -1), law["std"] * permissible


def read_ships(text):
    def typed(key, value):
        return value if key in ("name", "type") else float(value) if value else None

    keys = ["name", "type", *FLEET_KEYS.values()]
    rows = csv.DictReader(text.splitlines())
    return {row["name"]: Ship(tuple((key, typed(key, row.get(key))) for key in keys)) for row in rows}


SHIPS = read_ships(_FLEET)


@cache
def ships_with_section():
    return SHIPS | {"Box": SHIPS["Box"].built_as(box_document())}


def write_campaign(folder, with_section=False, with_damage=False, document=None, **settings):
    """With its section, the box takes its capacities and corroded ratios from that."""
    rows = [ship.values | {"section": None} for ship in SHIPS.values()]
    if with_section:
        rows[0] |= dict.fromkeys(["mu_sag_mnm", "mu_hog_mnm", "corroded_ratio_sag", "corroded_ratio_hog"])
        rows[0]["section"] = "box.toml"
        (folder / "box.toml").write_text(tomli_w.dumps(box_document()), "utf-8")
    with (folder / "fleet.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    if with_damage:
        settings["damage"] = {"states": [{"accident": name, **state} for name, state in DAMAGE.items()]}
        settings["damage_factors"] = {"gamma_r": 1.05, "bounds": [0.2, 2.5]}
    (folder / "campaign.toml").write_text(tomli_w.dumps((document or campaign_document()) | settings), "utf-8")
    return folder / "campaign.toml"


def fleet_columns(ships, rel=1e-9):
    columns = {heading: [ship[key] for ship in ships.values()] for heading, key in FLEET_KEYS.items()}
    return {heading: near(values, rel=rel) for heading, values in columns.items() if any(values)}


@cache
def yearly_extremes(ship, mode, condition):
    """The mean and standard deviation of S, and of W."""
    given = CONDITIONS[condition]
    still_water = independent.still_water_gumbel(*ship.voyage(mode, condition), given["voyages_per_year"])
    wave = independent.wave_gumbel(BIAS * ship.wave(mode), given["time_fraction"], SHAPE, PERIOD)
    return (still_water.mean(), still_water.std()), (wave.mean(), wave.std())


@dataclass(frozen=True)
class Member:
    """A ship in one mode, intact or after an accident. Its capacity is that of the undamaged section, as it then is."""

    ship: Ship
    mode: str
    accident: str | None = None
    capacity_cov: float = 0.12

    @property
    def conditions(self):
        own = [condition["name"] for condition in TYPES[self.ship["type"]]["conditions"]]
        return DAMAGE[self.accident]["conditions"] if self.accident else own

    @cached_property
    def moments(self):
        return np.array([self.ship.still_water(self.mode), self.ship.wave(self.mode)])

    @property
    def share(self):
        """M_UD / (C_NA M_U)."""
        if not self.accident:
            return 1
        return self.ship[f"{self.accident}_ratio_{self.mode[:3]}"] / AFTER[self.accident]["c_na"]

    def effects(self, condition, x):
        """Still water, waves, and the share of the capacity that resists them."""
        wave = CONDITIONS[condition]["psi"] * x["x_w"] * x["x_nl"] * (1 + x.get("K", 0)) * x["W"]
        return (
            x["x_sw"] * x.get("K_US", 1) * x["S"] + x.get("T", 0),
            wave * (AFTER[self.accident]["k_uw"] if self.accident else 1),
            x["x_u"] * (1 - x.get("loss", 0)),
        )

    def points(self, capacity, tolerance=2e-3):
        return {condition: _design_point(self, condition, float(capacity), tolerance) for condition in self.conditions}

    def beta(self, capacity, method="form"):
        read = {"form": lambda p: p.beta, "sorm": lambda p: p.second_order(), "sampling": lambda p: p.sampled()}[method]
        return index(sum(probability(read(point)) for point in self.points(capacity).values()))

    def curve(self, method="form"):
        """The index as a quick function of the capacity."""
        return _curve(self, method)


@cache
def _design_point(member, condition, capacity, tolerance):
    still_water, wave = yearly_extremes(member.ship, member.mode, condition)
    laws = {"x_u": lognormal(1.1, member.capacity_cov), "x_sw": normal(1, 0.05), "S": gumbel(*still_water)}
    laws |= {"x_w": normal(1, 0.1), "x_nl": normal(1, 0.15), "W": gumbel(*wave)}
    if member.ship["type"] == "containership":
        laws |= {"K": normal(*SLAMMING), "T": normal(*np.multiply(THERMAL, member.moments[1]))}
    if after := AFTER.get(member.accident):
        laws |= {"loss": exponential(after["loss"]), "K_US": normal(*after["k_us"])}

    def margin(x):
        static, dynamic, resisting = member.effects(condition, x)
        return resisting * capacity - static - dynamic

    return form(margin, laws, tolerance)


@cache
def _curve(member, method):
    capacities = member.moments.sum() * np.geomspace(*((0.9, 2.0) if member.accident else (1.1, 2.4)), 7)
    spline = interpolate.CubicSpline(np.log(capacities), [member.beta(capacity, method) for capacity in capacities])
    return lambda capacity: spline(np.log(capacity))


@dataclass(frozen=True)
class Case:
    member: Member
    state: str
    weight: float
    method: str
    rule_state: str

    @property
    def key(self):
        return self.member.ship["name"], self.member.mode, self.state, self.member.accident

    @cached_property
    def target(self):
        kind, accident = TYPES[self.member.ship["type"]], self.member.accident
        wanted = DAMAGE[accident]["target"] if accident else kind["targets"].get(self.state)
        return wanted and index(wanted)

    @cached_property
    def as_built_per_rule(self):
        """The capacity as built for each MN·m of the capacity that the rule checks."""
        return 1 / self.member.ship.left(self.member.mode, self.rule_state) / self.member.share

    def capacity(self, as_built):
        return as_built * self.member.ship.left(self.member.mode, self.state)

    def required(self, factors):
        return factors[2] * (factors[0] * self.member.moments[0] + factors[1] * self.member.moments[1])

    def designed(self, factors):
        return self.capacity(self.required(factors) * self.as_built_per_rule)

    def existing(self, ship=None):
        ship, mode = ship or self.member.ship, self.member.mode
        return ship[f"mu_{mode[:3]}_mnm"] * ship.left(mode, self.state)

    def beta(self, capacity):
        return self.member.beta(capacity, self.method)

    def at_target(self):
        curve, total = self.member.curve(self.method), self.member.moments.sum()
        return optimize.brentq(lambda capacity: curve(capacity) - self.target, 0.8 * total, 2.4 * total)

    def margin(self, factors):
        return self.member.curve(self.method)(self.designed(factors)) - self.target


def cases_of(ships, damaged=False, method="form", rule_state="corroded", every_state=False, capacity_cov=0.12):
    cases = []
    for ship in ships.values():
        kind = TYPES[ship["type"]]
        states = ("as_built", "corroded") if every_state else kind["targets"]
        keys = [(mode, None, state) for mode, state in product(kind["modes"], states)]
        if damaged:
            keys = [(m, name, own["state"]) for m in MODES for name, own in DAMAGE.items() if m in own["modes"]]
        for mode, accident, state in keys if ship["type"] == "tanker" or not damaged else ():
            member = Member(ship, mode, accident, capacity_cov)
            cases.append(Case(member, state, ship["weight"] / len(keys), method, rule_state))
    return cases


def on_case(cases, expectation):
    """An expectation of a case, as one of the row that names the case."""
    by_key = {case.key: case for case in cases}

    def of_row(row):
        accident = row["Damage"].split(",")[0] if "Damage" in row else None
        return expectation(by_key[row["Ship"], row["Mode"], row["State"].replace(" ", "_"), accident])

    return of_row


def with_counts(cases, counts):
    """The fleet with each ship drawn so many times; once if it is not named."""
    return [replace(case, weight=case.weight * counts.get(case.key[0], 1)) for case in cases]


def optimum(cases, gamma_r=GAMMA_R, bounds=(0.5, 2.5)):
    def residuals(loads):
        return [np.sqrt(case.weight) * case.margin([*loads, gamma_r]) for case in cases]

    return np.append(optimize.least_squares(residuals, [1.1, 1.2], bounds=bounds, gtol=1e-12).x, gamma_r)


def rounded(cases, best, step=0.05):
    """The multiples of the step with the least penalty, of those that ask no less of any case."""
    loads = np.round(best[:2, None] / step) * step + step * np.mgrid[-8:9, -8:9].reshape(2, -1)
    factors = np.vstack([loads, np.full(loads.shape[1], best[2])])
    factors = factors[:, np.all([case.required(factors) >= case.required(best) for case in cases], axis=0)]
    return factors[:, np.argmin(sum(case.weight * case.margin(factors) ** 2 for case in cases))]


def statistics(cases, capacities):
    """The columns that sum up a fleet's indices."""
    beta = np.array([case.beta(capacity) for case, capacity in zip(cases, capacities, strict=True)])
    margin, weight = beta - [case.target for case in cases], [case.weight for case in cases]
    return {
        "Cases": len(cases),
        "Mean β": np.average(beta, weights=weight),
        "Mean β − target": np.average(margin, weights=weight),
        "Spread of β − target": np.sqrt(np.cov(margin, aweights=weight, ddof=0)),
        "Lowest β": beta.min(),
        "Cases below target": int((margin < -5e-4).sum()),
    }
