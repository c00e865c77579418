"""From a scale model to the ship (Woloszyk and Garbatov, 2019, equations 6 to 14)."""

from typing import Annotated

from pydantic import Field

from calibrate.reliability.arrays import Array
from ship_database.reading.toml_file import Number, Settings

_Scale = Annotated[Number, Field(ge=1, le=500)]


class ScaleModel(Settings):
    """Scales are the ship's over the model's. The two have the same stresses."""

    length_scale: _Scale
    thickness_scale: _Scale
    thickness_mm: Annotated[Number, Field(ge=0.1, le=100)]
    """Of the model's plating, uncorroded."""

    @property
    def force_scale(self) -> float:
        return self.length_scale * self.thickness_scale

    @property
    def moment_scale(self) -> float:
        return self.force_scale * self.length_scale

    def degradation(self, wastage_mm: Array) -> Array:
        """The share of its thickness that the ship loses: the model's at that wastage, over the thickness scale."""
        return wastage_mm / (self.thickness_mm * self.thickness_scale)
