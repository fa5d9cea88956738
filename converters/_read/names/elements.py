"""The elements of networks, route files, additional files and turn ratios, and their attributes."""

from sumo_stochnode.converters._read.drivers import CAR_FOLLOWING, PARAMETERS
from sumo_stochnode.converters._read.names.vocabulary import Vocabulary

_PLACES = "busStop trainStop containerStop chargingStation parkingArea"
_ENDS = "from to fromTaz toTaz fromJunction toJunction fromXY toXY fromLonLat toLonLat"
_TIMING = "depart begin end period vehsPerHour perHour personsPerHour containersPerHour probability number"
_NESTED_MODELS = [f"carFollowing-{model}" for model in CAR_FOLLOWING]

# What an ignored element would have done, where its name does not say so.
CONSEQUENCES = {
    "neigh": "Lanes with overtaking through oncoming traffic (neigh) are modelled without it",
    "stopOffset": "Stop lines that are set back (stopOffset) are modelled at the lane's end",
    "restriction": "Speed limits by vehicle class (restriction) are ignored",
    "calibrator": "Calibrators are not modelled",
    "vaporizer": "Vaporizers are not modelled",
    "type": "Edge types in additional files are ignored",
    "preference": "Routing preferences are ignored",
    "tazRelation": "Counts between zones (tazRelation) are not demand until od2trips has made trips of them",
}

# The children of each element. Only those that are honoured are looked into. `param` may stand anywhere.
CHILDREN = {
    "net": Vocabulary(
        "location type edge tlLogic junction connection roundabout taz", "metadata prohibition"
    ),
    "additional": Vocabulary(
        f"""
        vType vTypeDistribution route routeDistribution vehicle trip flow person personFlow container
        containerFlow interval include taz tlLogic WAUT wautJunction rerouter variableSpeedSign inductionLoop
        e1Detector {_PLACES} edgeRelation fromEdge sink
        """,
        """
        additional configuration deadlock e2Detector e3Detector edge edgeData entryExitDetector
        instantInductionLoop laneAreaDetector laneData location metadata overheadWire overheadWireClamp
        overheadWireSegment poi poly routeProbe routes tazs timedEvent tractionSubstation vTypeProbe
        viewsettings
        """,
        "calibrator vaporizer railSignalConstraints type preference tazRelation source",
    ),
    "type": Vocabulary(harmless="meso laneType", ignored="restriction"),
    "edge": Vocabulary("lane", ignored="stopOffset neigh"),
    "lane": Vocabulary(ignored="stopOffset neigh"),
    "junction": Vocabulary("request"),
    "connection": Vocabulary(ignored="conflict"),
    "tlLogic": Vocabulary("phase", ignored="condition assignment function"),
    "taz": Vocabulary("tazSource tazSink"),
    "vType": Vocabulary(" ".join(_NESTED_MODELS)),
    "vTypeDistribution": Vocabulary("vType"),
    "route": Vocabulary("stop"),
    "routeDistribution": Vocabulary("route"),
    **dict.fromkeys(("vehicle", "trip", "flow"), Vocabulary("route routeDistribution stop")),
    **dict.fromkeys(("person", "personFlow"), Vocabulary("walk personTrip ride stop")),
    **dict.fromkeys(("container", "containerFlow"), Vocabulary(harmless="transport tranship stop")),
    "WAUT": Vocabulary("wautSwitch"),
    "variableSpeedSign": Vocabulary("step include"),
    "rerouter": Vocabulary("interval include"),
    "interval": Vocabulary(
        """
        flow fromEdge edgeRelation closingReroute closingLaneReroute destProbReroute routeProbReroute
        parkingAreaReroute
        """,
        ignored="viaProbReroute overtakingReroute stationReroute",
    ),
    **dict.fromkeys(("busStop", "trainStop", "containerStop", "chargingStation"), Vocabulary("access")),
    "parkingArea": Vocabulary("space access"),
    "fromEdge": Vocabulary("toEdge"),
}

_VEHICLE = Vocabulary(
    f"""
    id type route reroute line {_TIMING} {_ENDS} via viaJunctions viaXY viaLonLat departLane departPos
    departSpeed departEdge arrivalEdge arrivalPos
    """,
    "color departPosLat arrivalPosLat arrival routeLength personNumber containerNumber",
    "speedFactor arrivalLane=current arrivalSpeed=current insertionChecks=all parkingBadges",
)
_TYPE = Vocabulary(
    """
    id refId vClass length width minGap maxSpeed desiredMaxSpeed probability speedFactor speedDev scale accel
    decel sigma tau carFollowModel
    """
    + " ".join(PARAMETERS),  # the reader of types warns of those that have no formula
    """
    color guiShape height mass imgFile osgFile emissionClass emergencyDecel collisionMinGapFactor
    personCapacity containerCapacity boardingDuration loadingDuration boardingFactor maneuverAngleTimes
    maxSpeedLat latAlignment minGapLat
    """,
    """
    laneChangeModel=default|LC2013 maxAccelProfile desAccelProfile parkingBadges hasDriverState=false
    applyDriverState=0 timeToTeleport timeToTeleportBidi speedFactorPremature=-1 trainType speedTable
    tractionTable resistanceTable massFactor maxPower maxTraction resCoef_* curveResistance curveIntegration
    roeckl_*
    """,
)
_STAGE = Vocabulary(
    f"{_ENDS} {_PLACES} edges route speed duration departPos arrivalPos modes vTypes lines depart",
    """
    departPosLat departLane cost costs group intended routeLength vehicle started ended exitTimes waitingTime
    walkFactor
    """,
    "viaJunctions",
)
_STOPPING_PLACE = Vocabulary(
    "id lane startPos endPos parkingLength roadsideCapacity onRoad",
    """
    name color angle friendlyPos lines personCapacity containerCapacity width length lefthand power totalPower
    efficiency chargeInTransit chargeDelay chargeType waitingTime
    """,
    "parkingArea departPos acceptedBadges reservable=false",
)

# What netconvert has already turned into lengths, speeds and requests is harmless.
ATTRIBUTES = {
    "location": Vocabulary("netOffset projParameter", "convBoundary origBoundary"),
    "type": Vocabulary(
        harmless="""
        id priority numLanes speed friction allow disallow discard oneway width widthResolution maxWidth
        minWidth sidewalkWidth bikeLaneWidth spreadType
        """
    ),
    "edge": Vocabulary(
        "id function from to name priority bidi",
        "length type routingType shape distance spreadType crossingEdges",
    ),
    "lane": Vocabulary(
        "id allow disallow speed length width shape",
        "index prefer friction endOffset customShape type outlineShape",
        "acceleration=false changeLeft=all changeRight=all",
    ),
    "junction": Vocabulary(
        "id type incLanes", "x y z intLanes shape name radius customShape rightOfWay fringe roundabout"
    ),
    "request": Vocabulary("index response foes", "cont"),
    "connection": Vocabulary(
        "from to fromLane toLane keepClear visibility allow disallow via tl linkIndex dir state",
        "pass contPos speed length shape uncontrolled indirect type changeLeft changeRight",
        "linkIndex2=-1",
    ),
    "roundabout": Vocabulary("edges", "nodes"),
    "tlLogic": Vocabulary("id type programID offset", "nodes pos"),
    "phase": Vocabulary(
        "duration state minDur maxDur yellow red vehext next name earliestEnd latestEnd",
        ignored="earlyTarget finalTarget",
    ),
    "taz": Vocabulary("id edges", "shape center fill color name"),
    **dict.fromkeys(("tazSource", "tazSink"), Vocabulary("id", "weight")),
    **dict.fromkeys(("vType", *_NESTED_MODELS), _TYPE),
    "vTypeDistribution": Vocabulary("id vTypes probabilities", "deterministic"),
    "route": Vocabulary(
        "id edges refId repeat cycleTime probability",
        "color exitTimes cost savings routeLength reason replacedOnEdge replacedOnIndex replacedAtTime",
    ),
    "routeDistribution": Vocabulary("id routes probabilities", "last"),
    **dict.fromkeys(("vehicle", "trip", "flow"), _VEHICLE),
    "stop": Vocabulary(
        f"""
        lane edge x y lon lat {_PLACES} startPos endPos duration until index parking triggered
        containerTriggered expected speed onDemand jump
        """,
        """
        posLat friendlyPos arrival extension permitted actType tripId line priorEdges priorEdgesLength
        started ended priority actualArrival depart collision
        """,
        "expectedContainers split join jumpUntil=-1",
    ),
    **dict.fromkeys(
        ("person", "personFlow", "container", "containerFlow"),
        Vocabulary(f"id type departPos speedFactor modes vTypes {_TIMING}", "color arrival arrivalPos"),
    ),
    **dict.fromkeys(("walk", "personTrip", "ride"), _STAGE),
    "interval": Vocabulary("begin end", "id"),
    "include": Vocabulary("href"),
    "WAUT": Vocabulary("id refTime startProg period"),
    "wautSwitch": Vocabulary("time to"),
    "wautJunction": Vocabulary("wautID junctionID procedure", "synchron"),
    "variableSpeedSign": Vocabulary("id lanes file", "pos name", "vTypes"),
    "step": Vocabulary("time speed", "friction"),
    "rerouter": Vocabulary(
        "id edges file probability vTypes off", "pos name visible", "timeThreshold=0 radius optional=false"
    ),
    **dict.fromkeys(
        ("closingReroute", "closingLaneReroute"), Vocabulary("id allow disallow", "", "until=-1")
    ),
    **dict.fromkeys(
        ("destProbReroute", "routeProbReroute", "parkingAreaReroute"), Vocabulary("id probability", "visible")
    ),
    **dict.fromkeys(
        ("inductionLoop", "e1Detector"),
        Vocabulary(
            "id lane pos",
            "length period freq file vTypes nextEdges detectPersons name friendlyPos mesoTLS type",
        ),
    ),
    **dict.fromkeys(_PLACES.split(), _STOPPING_PLACE),
    "access": Vocabulary("lane pos", "friendlyPos length"),
    "space": Vocabulary(harmless="x y z name width length angle slope"),
    "edgeRelation": Vocabulary("from to probability count exiting", ignored="via"),
    "fromEdge": Vocabulary("id exiting"),
    "toEdge": Vocabulary("id probability"),
    "sink": Vocabulary("edges", "id"),
}

# Of a type's PARAMETERS that have no formula: those of the sublane model, and SUMO's defaults of the rest.
DRIVING = Vocabulary(
    harmless="""
    lcSublane lcPushy lcPushyGap lcImpatience lcTimeToImpatience lcAccelLat lcTurnAlignmentDistance
    lcMaxSpeedLatStanding lcMaxSpeedLatFactor lcMaxDistLatStanding lcLaneDiscipline
    """,
    ignored="""
    lcStrategic=1 lcCooperative=1 lcSpeedGain=1 lcKeepRight=1 lcOpposite=1 lcOvertakeRight=0
    lcLookaheadLeft=2 lcSpeedGainRight=0.1 lcSpeedGainLookahead=0 lcCooperativeRoundabout=1
    lcCooperativeSpeed=1 lcSigma=0 lcKeepRightAcceptanceTime=-1 lcOvertakeDeltaSpeedFactor=0 lcContRight=1
    jmCrossingGap=10 jmDriveAfterRedTime=-1 jmDriveAfterYellowTime=0|-1 jmIgnoreKeepClearTime=-1
    jmIgnoreFoeProb=0 jmIgnoreFoeSpeed=0 jmIgnoreJunctionFoeProb=0 jmStoplineGap=1
    jmExtraGap=0 jmAdvance=1 stepping=0.25 delta=4 cc2=8 cc3=-12 cc4=-0.25 cc5=0.35 cc6=6 cc7=0.25 cc9=1.5
    """,
)
