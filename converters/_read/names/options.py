"""The options of SUMO 1.28, and those of jtrrouter that come with turn ratios."""

from sumo_stochnode.converters._read.names.vocabulary import Vocabulary

# Those of harmless options are listed with them.
SYNONYMS = {
    "n": "net-file",
    "net": "net-file",
    "r": "route-files",
    "routes": "route-files",
    "a": "additional-files",
    "additional": "additional-files",
    "b": "begin",
    "e": "end",
    "s": "route-steps",
    "w": "weight-files",
    "weights": "weight-files",
    "carfollow.model": "default.carfollowmodel",
    "with-taz": "device.rerouting.with-taz",
    "railsignal.moving-block": "railsignal-moving-block",
    "device.fcd-replay.file": "device.fcd-replay.files",
    "turns": "turn-ratio-files",
    "sinks": "sink-edges",
    "T": "turn-defaults",
}

# Devices that only record. The settings of the others are harmless, as their switches are not.
RECORDERS = (
    "battery",
    "btreceiver",
    "btsender",
    "emissions",
    "example",
    "fcd",
    "ssm",
    "tripinfo",
    "vehroute",
)
_ACTORS = (
    "bluelight",
    "driverstate",
    "elechybrid",
    "fcd-replay",
    "friction",
    "glosa",
    "stationfinder",
    "taxi",
    "toc",
)

_SWITCHES = ("probability=-1|0", "explicit", "deterministic=false")

_HONOURED = """
    additional-files begin default.action-step-length default.carfollowmodel default.departlane
    default.departspeed default.speeddev device.rerouting.adaptation-interval
    device.rerouting.adaptation-steps device.rerouting.probability device.rerouting.with-taz end
    ignore-route-errors junction-taz mapmatch.distance net-file no-internal-links route-files route-steps
    scale sink-edges step-length time-to-teleport tls.actuated.detector-length tls.actuated.jam-threshold
    tls.all-off tls.delay_based.detector-range turn-defaults turn-ratio-files weights.minor-penalty
    weights.turnaround-penalty device.rerouting.deterministic
"""
_HARMLESS = """
    *-output *-output.* *.output output output.* output-file output-prefix output-suffix precision
    precision.geo human-readable-time H
    write-license write-metadata netstate netstate.* netstate-dump netstate-dump.*
    ndump dump-empty-edges dump-precision person-fcd personinfo personroutes summary tripinfo vehroutes
    vehroutes.* save-* configuration configuration-file c C

    verbose v print-options help ? version V xml-validation xml-validation.* X no-warnings suppress-warnings
    W aggregate-warnings log log.* log-file l message-log error-log language duration-log.* no-duration-log t
    no-step-log step-log.period emergencydecel.warning-threshold waiting-time-memory startup-wait-threshold

    gui-* g quit-on-end Q game game.mode G start S delay d breakpoints B edgedata-files data-files m
    alternative-net-file N selection-file demo D disable-textures registry-viewport window-size window-pos
    tracker-interval osg-view tls.actuated.show-detectors slope-centered

    random abs-rand seed srand thread-rngs threads routing-threads device.rerouting.threads
    device.rerouting.synchronize device.rerouting.cch-* astar.* num-clients
    scale-suffix sloppy-insert keep-after-arrival ignore-accidents default.emergencydecel

    collision.action collision.mingap-factor collision.check-junctions.mingap intermodal-collision.stoptime
    emissions.* phemlight-* overhead-wire.* load-state.* weight-attribute measure x meso-* meso.*
    device.rerouting.init-with-loaded-weights weights.random-factor.dynamic
    time-to-teleport.highways.min-speed pedestrian.jupedsim.* pedestrian.striping.legacy-departposlat
    pedestrian.striping.walkingarea-detail ride.stop-tolerance persontrip.default.group persontrip.taxi.*
    persontrip.transfer.taxi-walk persontrip.transfer.walk-taxi persontrip.walkfactor taxi.vclasses
    persontrip.ride-public-line railsignal.* device.rerouting.railsignal time-to-teleport.remove-constraint
    person-device.rerouting.*

    accept-all-destinations allow-loops ignore-errors max-edges-factor
"""
_IGNORED = """
    collision.check-junctions=false collision.stoptime=0 device.fcd-replay.files
    device.rerouting.adaptation-weight=0 device.rerouting.bike-speeds=false device.rerouting.explicit
    device.rerouting.invalidation=false device.rerouting.mode=0 device.rerouting.period=0
    device.rerouting.pre-period=60 device.rerouting.threshold.constant=0 device.rerouting.threshold.factor=1
    eager-insert=false emergency-insert=false extrapolate-departpos=false ignore-junction-blocker=-1
    insertion-checks=all intermodal-collision.action=warn|none lanechange.duration=0
    lanechange.overtake-right=false lateral-resolution=-1|0 load-state mapmatch.junctions=false
    mapmatch.taz=false max-depart-delay=-1 max-num-persons=-1 max-num-teleports=-1 max-num-vehicles=-1
    mesosim=false parking.maneuver=false pedestrian.model=striping|nonInteracting
    pedestrian.striping.dawdling=0.2 pedestrian.striping.jamfactor=0.25 pedestrian.striping.jamtime=300
    pedestrian.striping.jamtime.crossing=10 pedestrian.striping.jamtime.narrow=1
    pedestrian.striping.mingap-to-vehicle=0.25 pedestrian.striping.reserve-oncoming=0
    pedestrian.striping.reserve-oncoming.junctions=0.34 pedestrian.striping.reserve-oncoming.max=1.28
    pedestrian.striping.stripe-width=0.64 pedestrian.timegap-crossing=2 person-device.rerouting.period=0
    persontrip.transfer.car-walk=parkingAreas persontrip.walk-opposite-factor=1 railsignal-moving-block=false
    railway.max-train-length=1000 random-depart-offset=0 remote-port=0 replay-rerouting=false
    routing-algorithm=dijkstra|astar step-method.ballistic=false
    time-to-impatience=180
    time-to-teleport.bidi=-1 time-to-teleport.disconnected=-1 time-to-teleport.highways=0|-1
    time-to-teleport.railsignal-deadlock=-1 time-to-teleport.remove=false time-to-teleport.ride=-1
    tls.yellow.min-decel=3 use-stop-ended=false use-stop-started=false weight-files weights.priority-factor=0
    weights.random-factor=1 weights.reversal-penalty=60 weights.separate-turns=0 weights.tls-penalty=0
"""

OPTIONS = Vocabulary(
    _HONOURED,
    _HARMLESS
    + "".join(f" device.{name}.*" for name in RECORDERS + _ACTORS)
    + "".join(f" person-device.{name}.*" for name in RECORDERS),
    _IGNORED + "".join(f" device.{name}.{switch}" for name in _ACTORS for switch in _SWITCHES),
)


def long_name(name: str) -> str:
    """The option that a name, or an older name, stands for."""
    name = name.replace("device.routing.", "device.rerouting.").replace(".knownveh", ".explicit")
    return SYNONYMS.get(name, name)
