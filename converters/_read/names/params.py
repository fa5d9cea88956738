"""The keys of `<param>`, by the element that holds it. Elsewhere SUMO acts on no param."""

from sumo_stochnode.converters._read.names.options import RECORDERS
from sumo_stochnode.converters._read.names.vocabulary import Vocabulary

_NOTES = " name ref color completeness origId origFrom origTo"
_ENERGY_AND_LOOKS = """
    actualBatteryCapacity airDragCoefficient constantPowerIntake frontSurfaceArea gearEfficiency gearRatio
    internalBatteryResistance internalMomentOfInertia loading maximumBatteryCapacity maximumPower
    maximumRecuperationPower maximumRecuperationTorque maximumTorque nominalBatteryVoltage powerLossMap
    propulsionEfficiency radialDragCoefficient recuperationEfficiency recuperationEfficiencyByDecel
    rollDragCoefficient rotatingMass shutOffAutoDuration shutOffStopDuration stoppingThreshold
    stoppingTreshold vehicleMass wheelRadius
    carriageDoors carriageGap carriageImages carriageLength frontSeatPos locomotiveLength scaleVisual
    seatingWidth
"""
_VEHICLE = Vocabulary(
    "has.rerouting.device device.rerouting.probability",
    _NOTES + _ENERGY_AND_LOOKS + "".join(f" has.{name}.device device.{name}.*" for name in RECORDERS),
    """
    has.bluelight.device=false has.driverstate.device=false has.elechybrid.device=false
    has.fcd-replay.device=false has.friction.device=false has.glosa.device=false
    has.stationfinder.device=false has.taxi.device=false has.toc.device=false device.rerouting.period=0
    device.rerouting.pre-period=60 device.rerouting.mode=0
    """,
)
_PERSON = Vocabulary(
    harmless=_NOTES + "".join(f" has.{name}.*device *device.{name}.*" for name in RECORDERS),
)
_SIGNAL = Vocabulary(
    """
    max-gap max-gap:* detector-gap passing-time jam-threshold jam-threshold:* detector-length
    detector-length:* detectorRange coordinated cycleTime
    ring1 ring2 barrierPhases barrier2Phases coordinatePhases coordinate-mode controllerType minRecall
    maxRecall fixForceOff total-cycle-length cycle-length detector-length-leftTurnLane
    time-gap space-gap min-green opening-delay opening-time yellow-time
    """,
    _NOTES
    + " show-detectors show-conditions hide-conditions build-all-detectors file freq whetherOutputState"
    " ignore-errors",
    """
    inactive-threshold=180 extendMaxDur=false minTimeloss=1 vTypes linkMaxDur:*
    linkMinDur:* latchingDetectors crossPhaseSwitching:*
    """,
)

PARAMS = {
    **dict.fromkeys(("vType", "vehicle", "trip", "flow"), _VEHICLE),
    **dict.fromkeys(("person", "personFlow"), _PERSON),
    "tlLogic": _SIGNAL,
}
