"""One vType as a record of the graph: its vehicle, and its driver's models and their parameters."""

import math

from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.speed_factors import speed_factor
from sumo_stochnode.converters._read.vehicle_classes import DEFAULTS, RENAMED, WIDTHS
from sumo_stochnode.converters._xml import Element

_WITH_SIGMA = ("Krauss", "KraussOrig1", "KraussPS", "KraussX", "PWagner2009", "SmartSK", "Daniel1", "NaSch")
CAR_FOLLOWING = (
    *_WITH_SIGMA,
    "BKerner",
    "IDM",
    "IDMM",
    "EIDM",
    "Wiedemann",
    "W99",
    "ACC",
    "CACC",
    "CC",
    "Rail",
)
_W99_HEADWAY, _W99_ACCEL = 1.3, 2.0  # SUMO's cc1 and cc8, which take the place of tau and accel

_PARAMETERS = """
    actionStepLength adaptFactor adaptTime apProb apparentDecel c1 cc0 cc1 cc2 cc3 cc4 cc5 cc6 cc7 cc8 cc9
    ccAccel ccDecel ccoolness collisionAvoidanceGainGap collisionAvoidanceGainGapDot
    collisionAvoidanceGainSpace collisionAvoidanceGainSpeed collisionAvoidanceOverride constSpacing delta
    epsilonacc estimation flatbedD flatbedH flatbedKa flatbedKp flatbedKv gapClosingControlGainGap
    gapClosingControlGainGapDot gapClosingControlGainSpace gapClosingControlGainSpeed gapControlGainGap
    gapControlGainGapDot gapControlGainSpace gapControlGainSpeed impatience jerkmax k kp lambda lanesCount
    maxvehpreview Mbegin Mflatness omegaN phi ploegH ploegKd ploegKp security sigmaerror sigmagap sigmaleader
    sigmaStep speedControlGain speedControlGainCACC speedControlMinGap startupDelay stepping taccmax
    tauCACCToACC tauEngine tauLast tmp1 tmp2 tmp3 tmp4 tmp5 tPersDrive tPersEstimate tpreview treaction
    vehdynamics xi
    jmAdvance jmAllwayStopWait jmCrossingGap jmDriveAfterRedTime jmDriveAfterYellowTime jmDriveRedSpeed
    jmExtraGap jmIgnoreFoeProb jmIgnoreFoeSpeed jmIgnoreJunctionFoeProb jmIgnoreKeepClearTime jmSigmaMinor
    jmStoplineGap jmStoplineGapMinor jmStopSignWait jmTimegapMinor
    lcAccelLat lcAssertive lcContRight lcCooperative lcCooperativeHelpThreshold lcCooperativeHelpTime
    lcCooperativeMinSpeed lcCooperativeRoundabout lcCooperativeSpeed lcImpatience lcKeepRight
    lcKeepRightAcceptanceTime lcLaneDiscipline lcLookaheadLeft lcMaxDistLatStanding lcMaxSpeedLatFactor
    lcMaxSpeedLatStanding lcOpposite lcOvertakeDeltaSpeedFactor lcOvertakeRight lcPushy lcPushyGap lcSigma
    lcSpeedGain lcSpeedGainLookahead lcSpeedGainRemainTime lcSpeedGainRight lcSpeedGainUrgency lcStrategic
    lcStrategicLookahead lcSublane lcTimeToImpatience lcTurnAlignmentDistance
"""
PARAMETERS = frozenset(_PARAMETERS.split())  # the numbers that go into a record's `parameters`
_NEVER_IMPATIENT = -1e9  # stands in for impatience="off"


class Drivers:
    """Reads vTypes, with the defaults that the configuration sets."""

    def __init__(self, config: Config) -> None:
        self._car_following = config.text("default.carfollowmodel", "Krauss")
        self._speed_dev = config.number("default.speeddev", -1, least=-1)
        action_step = config.time("default.action-step-length", 0.0)
        self._parameters = {"actionStepLength": action_step} if action_step else {}

    def record(self, vtype: Element) -> Attributes:
        """The record of a type that `flattened` has made."""
        vclass = class_of(vtype)
        usual = DEFAULTS[vclass]
        model = vtype.attributes.get("carFollowModel", self._car_following)
        if model not in CAR_FOLLOWING:
            raise vtype.error(f'has the car-following model "{model}", which SUMO does not have')
        # A cyclist's maxSpeed, given alone, is also the speed that they want to ride at.
        desired = vtype.positive("desiredMaxSpeed", vtype.positive("maxSpeed", usual.desired_speed))
        top = vtype.positive("maxSpeed", max(usual.max_speed, vtype.positive("desiredMaxSpeed", 1e-9)))
        factor, deviation = speed_factor(vtype, usual.speed_dev if self._speed_dev < 0 else self._speed_dev)
        sigma = vtype.number("sigma", usual.sigma, most=1)
        record = {
            "vclass": vclass,
            "length": vtype.positive("length", usual.length),
            "width": vtype.positive("width", WIDTHS[vclass]),
            "min_gap": vtype.number("minGap", usual.min_gap),
            "max_speed": min(top, desired),
            "accel": vtype.positive("accel", usual.accel),
            "decel": vtype.positive("decel", usual.decel),
            "sigma": sigma if model in _WITH_SIGMA else 0.0,
            "tau": vtype.positive("tau", 1.0),
            "speed_factor": factor,
            "speed_dev": deviation,
            "car_following": model,
        }
        if model == "W99":
            record |= {"tau": vtype.number("cc1", _W99_HEADWAY), "accel": vtype.positive("cc8", _W99_ACCEL)}
        own = {name: _parameter(vtype, name) for name in sorted(PARAMETERS.intersection(vtype.attributes))}
        if parameters := self._parameters | own:
            record["parameters"] = parameters
        return record


def class_of(vtype: Element) -> str:
    vclass = vtype.attributes.get("vClass") or "passenger"
    vclass = RENAMED.get(vclass, vclass)
    if vclass not in DEFAULTS:
        raise vtype.bad_value("vClass", "one of SUMO's vehicle classes, such as passenger, truck or bus")
    return vclass


def flattened(vtype: Element, parent: Element | None) -> Element:
    """The type with what it inherits through `refId`, and its nested carFollowing element as attributes."""
    flat = Element(vtype.tag, {}, vtype.file, vtype.line)
    flat.children = vtype.all("param")
    if parent is not None:
        if "vClass" in vtype.attributes:  # the body stays that of the parent's class
            body = DEFAULTS[class_of(parent)]
            sizes = {"length": body.length, "minGap": body.min_gap, "speedDev": body.speed_dev}
            sizes |= {"maxSpeed": min(body.max_speed, body.desired_speed), "width": WIDTHS[class_of(parent)]}
            if "speedFactor" in parent.attributes | vtype.attributes:
                del sizes["speedDev"]
            flat.attributes = {name: str(value) for name, value in sizes.items()}
        flat.attributes |= parent.attributes
        flat.children += parent.children
    flat.attributes |= vtype.attributes
    for child in vtype.children:
        if child.tag.startswith("carFollowing-"):
            flat.attributes |= child.attributes | {"carFollowModel": child.tag.removeprefix("carFollowing-")}
    return flat


def _parameter(vtype: Element, name: str) -> float:
    if (name, vtype.text(name)) == ("impatience", "off"):
        return _NEVER_IMPATIENT
    if ":" in vtype.text(name):
        return vtype.time(name)
    return vtype.number(name, least=-math.inf)
