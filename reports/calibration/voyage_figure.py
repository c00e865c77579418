"""Still-water moments of voyages beside the normal distributions fitted to them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import NormalDist

import numpy as np
from matplotlib.figure import Figure

from reports.formats.figures import COLOURS, Drawing, Lettering, shortened

FITS_A_FIGURE = 12
_COLUMNS = 3


@dataclass(frozen=True)
class VoyageFit:
    title: str
    mean: float
    std: float
    samples: Mapping[str, Sequence[float]]


def voyage_figure(fits: Sequence[VoyageFit], lettering: Lettering) -> Drawing:
    columns = min(len(fits), _COLUMNS)
    rows = math.ceil(len(fits) / columns)

    def draw(figure: Figure) -> None:
        for number, fit in enumerate(fits, start=1):
            axes = figure.add_subplot(rows, columns, number)
            for (stage, values), colour in zip(fit.samples.items(), COLOURS, strict=False):
                fractiles = [NormalDist().inv_cdf((rank + 0.5) / len(values)) for rank in range(len(values))]
                axes.scatter(sorted(values), fractiles, 14, colour, label=stage)
            ends = np.array([-2.6, 2.6])
            axes.plot(
                fit.mean + fit.std * ends, ends, "black", linewidth=1, label=f"fit: {fit.mean:,.0f} ± {fit.std:,.0f}"
            )
            axes.set(title=shortened(fit.title), xlabel="Moment, hogging positive (MN·m)", ylabel="Normal fractile")
            axes.locator_params(axis="x", nbins=5)
            axes.legend(fontsize=8, loc="upper left")
        figure.suptitle("Still-water moments and their fitted normal distributions")

    return lettering.drawing(draw, (max(4.2 * columns, 6), 0.5 + 3.1 * rows))
