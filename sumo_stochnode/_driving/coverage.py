"""Which of SUMO's car-following models and vType parameters have formulas. All others deserve a warning."""

# The parameters that count for every model. `sigma` is SUMO's to ignore where a model does not dawdle.
_COMMON = frozenset({"accel", "decel", "sigma", "tau", "startupDelay", "actionStepLength", "lcAssertive"})
_COMMON |= {"impatience", "jmTimegapMinor"}

# Each model that has formulas, with its own parameters that they read and SUMO's defaults for those.
OWN_PARAMETERS: dict[str, dict[str, float]] = {
    "Krauss": {},
    "KraussPS": {},  # differs from Krauss only on slopes
    "KraussX": {},  # differs from Krauss only by parameters that are off by default
    "IDM": {"delta": 4.0},
    "EIDM": {"delta": 4.0},
    "ACC": {},
    "CACC": {"tauCACCToACC": 1.0},
    "W99": {"cc1": 1.3, "cc2": 8.0, "cc8": 2.0},
    "Wiedemann": {"security": 0.5, "estimation": 0.5},
}


def stand_in(model: str) -> str:
    """The model whose formulas a car-following model gets: itself, if it has its own."""
    if model in OWN_PARAMETERS:
        return model
    return "IDM" if model == "IDMM" else "Krauss"


def modelled_parameters(model: str) -> frozenset[str]:
    """The vType attributes of driving that the formulas read for a car-following model."""
    return _COMMON | frozenset(OWN_PARAMETERS[stand_in(model)])
