"""The reference box worked out from UR S11A, Annex 3: each plate has one run of stiffeners and two hard corners."""

import copy
import re
import tomllib
from functools import cached_property

import numpy as np
from helpers import REFERENCE

MODULUS = 206_000.0
SIGN = {"sagging": 1, "hogging": -1}
_SPACING_MM = 800


def box_document():
    document = tomllib.loads((REFERENCE / "box_section.toml").read_text("utf-8"))
    for member in document["plates"] + document["stiffeners"]:
        member["corrosion_mm"] = {"bottom": 2.0, "deck": 3.0, "side": 2.5}[member["part"]]
    return document | {"length_m": 130.0, "block_coefficient": 0.86}


class Box:
    def __init__(self, document=None, loss_mm=0.0, net=False, thickness=1.0, steel=1.0, modulus=1.0, side_steel=1.0):
        """The last four multiply what they name."""
        self.document = document = copy.deepcopy(document or box_document())
        self.modulus, self.span = MODULUS * modulus, 1000 * document["span_m"]
        elements, self._walls = [], []
        for plate, run in zip(document["plates"], document["stiffeners"], strict=True):
            hw, tw, bf, tf = [*map(float, re.findall(r"[\d.]+", run["profile"])), 0, 0][:4]
            t, tw, tf = (
                max(size * thickness - loss_mm - net * member["corrosion_mm"] / 2, 0)
                for size, member in ((plate["thickness_mm"], plate), (tw, run), (tf, run))
            )
            rp, rs = (
                steel * plate["yield_mpa"] * (side_steel if plate["part"] == "side" else 1),
                steel * run["yield_mpa"],
            )
            start, end, out = complex(*plate["from"]), complex(*plate["to"]), complex(*run["towards"]) / 1000
            along = (end - start) / abs(end - start)
            common = {
                "part": plate["part"],
                "t": t,
                "rp": rp,
                "rs": rs,
                "along": along,
                "tee": run["profile"][0] == "T",
            }
            common |= {"hw": hw, "tw": tw, "bf": bf, "tf": tf}
            self._walls.append(((start + end) / 2, end - start, t, rp))
            for foot in np.linspace(complex(*run["from"]), complex(*run["to"]), run["count"]):
                web, flange = foot + out * (t + hw) / 2, foot + out * (t / 2 + hw + tf / 2)
                self._walls += [(web, out * hw, tw, rs), (flange, along * bf / 1000, tf, rs)]
                at = np.average([foot, web, flange], weights=[_SPACING_MM * t, hw * tw, bf * tf])
                elements.append(common | {"s": _SPACING_MM, "foot": foot, "at": at, "hard": False})
            for at in (start + 0.2 * along, end - 0.2 * along):
                elements.append(common | {"s": _SPACING_MM / 2, "foot": at, "at": at, "hard": True})
        self._e = e = {key: np.array([element[key] for element in elements]) for key in elements[0]}
        self.part, self.y, self.z = e["part"], e["at"].real, e["at"].imag
        self._plating, self._stiffener = e["s"] * e["t"], (e["hw"] * e["tw"] + e["bf"] * e["tf"]) * ~e["hard"]
        self.area = (self._plating + self._stiffener) / 1e6
        self.yield_mpa = (self._plating * e["rp"] + self._stiffener * e["rs"]) / (1e6 * self.area)

    @cached_property
    def elastic(self):
        middle, extent, thickness, stress = map(np.array, zip(*self._walls, strict=True))
        area = np.abs(extent) * thickness / 1000
        axis = np.average(middle.imag, weights=area)
        inertia = area @ ((middle.imag - axis) ** 2 + extent.imag**2 / 12)
        heights = middle.imag[:, None] + extent.imag[:, None] * np.linspace(-0.4995, 0.4995, 1000)
        force = np.broadcast_to((area * stress / 1000)[:, None], heights.shape)
        plastic_axis = np.quantile(heights.ravel(), 0.5, weights=force.ravel(), method="inverted_cdf")
        return {
            "area": area.sum(),
            "tonnes": 7.85 * area.sum(),
            "axis": axis,
            "inertia": inertia,
            "horizontal_inertia": area @ (middle.real**2 + extent.real**2 / 12),
            "deck": inertia / (12 - axis),
            "keel": inertia / axis,
            "first_yield": (stress * inertia / (np.abs(middle.imag - axis) + np.abs(extent.imag) / 2)).min(),
            "plastic": (force * np.abs(heights - plastic_axis)).sum(),
        }

    def stress(self, strain):
        """Of each element along the last axis; shortening is positive."""
        s, t, hw, tw, bf, tf, rp, rs = (self._e[key] for key in ("s", "t", "hw", "tw", "bf", "tf", "rp", "rs"))
        relative = strain * self.modulus / self.yield_mpa
        e, web, flange = np.maximum(relative, 1e-9), hw * tw, bf * tf
        bar = web + flange

        def width(slenderness):
            return np.where(slenderness > 1.25, 2.25 / slenderness - 1.25 / slenderness**2, 1)

        def critical(euler, limit):
            return np.where(euler <= limit * e / 2, euler / e, limit * (1 - limit * e / (4 * euler)))

        slenderness = s / t * np.sqrt(e * rp / self.modulus)
        strong, stiff = s * t * width(slenderness), s * t / np.maximum(slenderness, 1)
        parts = ((stiff, t / 2, t), (web, t + hw / 2, hw), (flange, t + hw + tf / 2, tf))
        centroid = sum(area * height for area, height, _ in parts) / (stiff + bar)
        inertia = sum(area * ((height - centroid) ** 2 + depth**2 / 12) for area, height, depth in parts)
        of_plate, of_bar = stiff * centroid, bar * (t + hw + tf - centroid)
        euler = np.pi**2 * self.modulus * inertia / ((bar + strong) * self.span**2)
        column = critical(euler, (rp * of_plate + rs * of_bar) / (of_plate + of_bar)) * (bar + strong)
        flanged = (web * width(hw / tw * np.sqrt(e * rs / self.modulus)) + flange) * rs
        local = np.where(bf > 0, flanged, bar * critical(160_000 * (tw / hw) ** 2, rs))
        weakest = np.minimum(column, strong * rp + np.minimum(bar * critical(self._torsional, rs), local))
        buckles = (relative > 0) & ~self._e["hard"]
        return np.clip(relative, -1, 1) * np.where(buckles, weakest / (s * t + bar), self.yield_mpa)

    @cached_property
    def _torsional(self):
        s, t, hw, tw, bf, tf, tee = (self._e[key] for key in ("s", "t", "hw", "tw", "bf", "tf", "tee"))
        web, flange, ef = hw * tw, bf * tf, hw + tf / 2
        angle = flange * ef**2 * bf**2 / 12 * (flange + 2.6 * web) / (flange + web)
        warping = np.select([bf == 0, tee], [web**3 / 36, bf**3 * tf * ef**2 / 12], angle)
        torsion = (tw**3 * (hw - 0.63 * tw) + tf**3 * (bf - 0.63 * tf)) / 3
        fixation = 1 + (self.span / np.pi) ** 2 / np.sqrt(warping * (0.75 * s / t**3 + hw / tw**3))
        stiffness = fixation * np.pi**2 * warping / self.span**2 + 0.385 * torsion
        return self.modulus * stiffness / (web * hw**2 / 3 + flange * ef**2)

    @cached_property
    def strength(self):
        """Each element's peak stress in compression, and the strain at it."""
        strains = np.linspace(0.005, 1, 200)[:, None] * self.yield_mpa / self.modulus
        stresses = self.stress(strains)
        return stresses.max(axis=0), strains[stresses.argmax(axis=0), np.arange(len(self.z))]

    def bent(self, mode, curvatures, area=None):
        """The moment and the height of the level neutral axis at each curvature."""
        area, bend = self.area if area is None else area, SIGN[mode] * np.asarray(curvatures)[:, None]
        before, axis = np.full(len(bend), 5.0), np.full(len(bend), 6.0)
        earlier = self.stress(bend * (self.z - before[:, None])) @ area
        for _ in range(30):
            stress = self.stress(bend * (self.z - axis[:, None]))
            force = stress @ area
            if np.abs(force).max() < 1e-4:
                return np.abs((stress * (self.z - axis[:, None])) @ area), axis
            step = force * (axis - before) / np.where(force == earlier, np.inf, force - earlier)
            before, earlier, axis = axis, force, axis - np.clip(step, -1, 1)
        raise AssertionError("the peer found no equilibrium")

    def peak(self, mode, area=None, passes=4):
        """The ultimate moment, and its curvature."""
        low, high = 1e-4, 4.5e-4
        for _ in range(passes):
            curvatures, step = np.linspace(low, high, 15, retstep=True)
            moments = self.bent(mode, curvatures, area)[0]
            best = curvatures[moments.argmax()]
            low, high = best - step, best + step
        return moments.max(), best

    def ultimate(self, mode, area=None, passes=4):
        return self.peak(mode, area, passes)[0]

    def area_outside(self, y_from, y_to, z_from, z_to):
        """Plating is cut at the edges of the damage, and a stiffener goes with its joint."""
        e = self._e
        points = e["foot"] + e["along"] * e["s"] / 1000 * np.linspace(-0.4975, 0.4975, 201)[:, None]
        is_lost = (y_from <= points.real) & (points.real <= y_to) & (z_from <= points.imag) & (points.imag <= z_to)
        return (self._plating * (1 - is_lost.mean(axis=0)) + self._stiffener * ~is_lost[100]) / 1e6
