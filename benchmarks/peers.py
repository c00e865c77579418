"""The hull-girder problems of the default model, solved one at a time by other programs.

Each function returns the indices, and the seconds spent in solving alone.
"""

import time

import numpy as np


def _parameters(problems):
    still_water, wave = problems.variables["still_water"], problems.variables["wave"]
    columns = [problems.constants["capacity"], problems.constants["psi"], *still_water.moments(), *wave.moments()]
    return np.transpose(np.broadcast_arrays(*columns)).tolist()


def openturns_indices(problems):
    import openturns as ot

    indices, solving = [], 0.0
    for capacity, psi, still_water, still_water_std, wave, wave_std in _parameters(problems):
        law = ot.JointDistribution(
            [
                ot.LogNormalMuSigma(1.1, 0.132).getDistribution(),
                ot.Normal(1, 0.05),
                ot.GumbelMuSigma(still_water, still_water_std).getDistribution(),
                ot.Normal(1, 0.1),
                ot.Normal(1, 0.15),
                ot.GumbelMuSigma(wave, wave_std).getDistribution(),
            ]
        )
        # Divided by the capacity, since its tolerance on the limit state is absolute.
        function = ot.SymbolicFunction(["xu", "xs", "s", "xw", "xn", "w"], [f"xu - (xs*s + {psi}*xw*xn*w)/{capacity}"])
        event = ot.ThresholdEvent(ot.CompositeRandomVector(function, ot.RandomVector(law)), ot.Less(), 0)
        solver = ot.AbdoRackwitz()  # several times faster here than its default, Cobyla
        solver.setStartingPoint(law.getMean())
        analysis = ot.FORM(solver, event)
        start = time.perf_counter()
        try:
            analysis.run()
            indices.append(analysis.getResult().getHasoferReliabilityIndex())
        except RuntimeError:
            indices.append(np.nan)
        solving += time.perf_counter() - start
    return np.array(indices), solving


def pystra_indices(problems):
    import pystra

    indices, solving = [], 0.0
    for capacity, psi, still_water, still_water_std, wave, wave_std in _parameters(problems):
        model = pystra.StochasticModel()
        for variable in (
            pystra.Lognormal("xu", 1.1, 0.132),
            pystra.Normal("xs", 1, 0.05),
            pystra.Gumbel("s", still_water, still_water_std),
            pystra.Normal("xw", 1, 0.1),
            pystra.Normal("xn", 1, 0.15),
            pystra.Gumbel("w", wave, wave_std),
            pystra.Constant("capacity", capacity),
            pystra.Constant("psi", psi),
        ):
            model.addVariable(variable)
        function = pystra.LimitState(
            lambda xu, xs, s, xw, xn, w, capacity, psi: xu * capacity - xs * s - psi * xw * xn * w
        )
        analysis = pystra.Form(stochastic_model=model, limit_state=function)
        start = time.perf_counter()
        analysis.run()
        solving += time.perf_counter() - start
        indices.append(analysis.getBeta())
    return np.array(indices), solving
