"""Settings of ageing that are possible, but more often a slip of unit or percentage."""

from collections.abc import Iterator
from typing import NamedTuple

from calibrate.physics.degradation.settings import Ageing, Corrosion, Cracks, Surveys
from calibrate.reliability.variables import Variable

_PERCENT = "If it is a percentage, write 10% as 0.10."
_STRESS_INTENSITY = 632
"""20 MPa √m in MPa √mm, at which steels crack at about 1e-4 mm a cycle."""


class Usual(NamedTuple):
    """The range of a value, or of a variable's mean, beyond which it is queried. Zero is taken as meant."""

    low: float
    high: float
    hint: str
    cov: float = 1.2

    def doubts(self, key: str, given: Variable | float | str | None) -> Iterator[str]:
        if given is None or isinstance(given, str):
            return
        mean = given.moments()[0] if isinstance(given, Variable) else given
        if mean and not self.low <= mean <= self.high:
            yield f"{key} is {mean:.4g}, outside the usual {self.low:g} to {self.high:g}. {self.hint}"
        if isinstance(given, Variable):
            yield from scatter_doubts(key, given, self.cov)


def scatter_doubts(key: str, variable: Variable, largest_cov: float) -> Iterator[str]:
    if any(variable.doubts()):  # said when the file was read
        return
    mean, std = variable.moments()
    if variable.cov is not None and variable.cov > largest_cov:
        yield f"{key} has a cov of {variable.cov:g}, where at most {largest_cov:g} is usual. {_PERCENT}"
    elif variable.std is not None and mean > 0 and std > largest_cov * mean:
        yield f"{key} has a std of {std:g} on a mean of {mean:g}. A std is in the mean's unit, not in percent."
    elif variable.std is not None and 0 < std < min(1, 0.008 * abs(mean)):
        yield f"{key} has a std of only {std:g} on a mean of {mean:g}. If that is a share of the mean, write cov."


def corrosion_doubts(corrosion: Corrosion) -> Iterator[str]:
    usual = {
        "coating_life_years": Usual(0, 30, "Check that it is in years, not months."),
        "rate_mm_per_year": Usual(0.005, 0.6, "It is in mm a year, not the loss over a life or in m."),
        "depth_mm": Usual(0.3, 10, "It is the final loss in mm, not a rate or a percentage."),
        "transition_years": Usual(1, 50, "Check that it is in years."),
        "rate_factor": Usual(0.25, 4, "It multiplies Paik's rates, and is not itself a rate."),
    }
    for key, limits in usual.items():
        yield from limits.doubts(f"corrosion.{key}", getattr(corrosion, key))
    for part, factor in corrosion.part_factors.items():
        limits = Usual(0, 5, "It multiplies the wastage: write 10% more as 1.1.")
        yield from limits.doubts(f"corrosion.part_factors.{part}", factor)


def survey_doubts(surveys: Surveys, years: int) -> Iterator[str]:
    limit = Usual(0.03, 0.4, "It is the share of the thickness that may be lost, not that left.")
    yield from limit.doubts("surveys.wastage_limit", surveys.wastage_limit)
    crack = Usual(0.5, 1000, "Check that it is in mm.")
    yield from crack.doubts("surveys.detectable_crack_mm", surveys.detectable_crack_mm)
    if surveys.interval_years > max(years, 10):
        yield (
            f"surveys.interval_years is {surveys.interval_years}, so there is no survey in a life of {years} years. "
            "Check that it is in years, not months."
        )


def crack_doubts(cracks: Cracks) -> Iterator[str]:
    yield from Usual(0.01, 20, "Check that it is in mm, not m.").doubts("cracks.initial_mm", cracks.initial_mm)
    yield from scatter_doubts("cracks.paris_c", cracks.paris_c, 1.2)
    growth = cracks.paris_c.moments()[0] * _STRESS_INTENSITY**cracks.paris_m
    if not 5e-6 <= growth <= 1e-3:
        yield (
            f"cracks.paris_c and paris_m give {growth:.2g} mm a cycle at 20 MPa √m, where steel has about 1e-4. "
            f"C must be for mm and MPa √mm: divide one for m and MPa √m by {1000 ** (cracks.paris_m / 2 - 1):.3g}."
        )


def ageing_doubts(ageing: Ageing) -> Iterator[str]:
    texts = [*corrosion_doubts(ageing.corrosion)]
    if ageing.surveys and ageing.life_years:
        texts += survey_doubts(ageing.surveys, ageing.life_years)
    age, coating = ageing.corroded_age_years, ageing.corrosion.coating_life_years
    for key, years in (("corroded_age_years", age), ("life_years", ageing.life_years)):
        texts += Usual(0, 50, "Check that it is in years, not months.").doubts(key, years)
    if age is not None and age <= coating.moments()[0]:
        texts.append(
            f"corroded_age_years is {age:g}, within the coating's life of {coating.moments()[0]:g} years, so the "
            "corroded ships have barely wasted. The age counts from delivery."
        )
    return (f"ageing.{text}" for text in texts)
