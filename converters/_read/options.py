"""The names of SUMO's options."""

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
    "device.routing.period": "device.rerouting.period",
    "with-taz": "device.rerouting.with-taz",
    "device.routing.with-taz": "device.rerouting.with-taz",
    "turns": "turn-ratio-files",
    "sinks": "sink-edges",
    "T": "turn-defaults",
}

# Options that change traffic and are not modelled, each with the value at which it changes nothing.
NOT_MODELLED = {
    "device.glosa.probability": "0",
    "device.rerouting.explicit": "",
    "device.rerouting.period": "0",
    "device.fcd-replay.files": "",
    "default.action-step-length": "0",
    "ignore-junction-blocker": "-1",
    "insertion-checks": "all",
    "lanechange.duration": "0",
    "lateral-resolution": "0",
    "load-state": "",
    "mapmatch.junctions": "false",
    "mapmatch.taz": "false",
    "max-depart-delay": "-1",
    "max-num-vehicles": "-1",
    "mesosim": "false",
    "random-depart-offset": "0",
    "remote-port": "0",
    "weight-files": "",
    "weights.priority-factor": "0",
    "weights.random-factor": "1",
    "weights.tls-penalty": "0",
}

# Known up to the first dot, so that the members that later versions add to a family pass too.
_FAMILIES = """
    ? A B C D G H M N Q S T V W X c g d l m t v x abs-rand accept-all-destinations additional-files
    aggregate-warnings allow-loops alternative-net-file astar begin breakpoints carfollow collision
    configuration configuration-file data-files default delay demo device disable-textures dump-empty-edges
    dump-precision duration-log eager-insert edgedata-files emergency-insert emergencydecel emissions end
    error-log extrapolate-departpos game gui-settings-file gui-testing gui-testing-debug help
    human-readable-time ignore-accidents ignore-errors ignore-junction-blocker ignore-route-errors
    insertion-checks intermodal-collision junction-taz keep-after-arrival lanechange language
    lateral-resolution load-state log log-file mapmatch max-depart-delay max-edges-factor max-num-persons
    max-num-teleports max-num-vehicles measure meso mesosim message-log ndump net-file netstate netstate-dump
    no-duration-log no-internal-links no-step-log no-warnings num-clients osg-view
    output output-file output-prefix
    output-suffix overhead-wire parking pedestrian person-device person-fcd personinfo personroutes
    persontrip phemlight-path phemlight-temperature phemlight-year precision print-options quit-on-end
    railsignal railsignal-moving-block railway random random-depart-offset registry-viewport remote-port
    replay-rerouting ride route-files route-steps routing-algorithm routing-threads save-commented
    save-config save-configuration save-schema save-state save-template scale scale-suffix seed
    selection-file sink-edges slope-centered sloppy-insert srand start startup-wait-threshold step-length
    step-log step-method summary suppress-warnings taxi thread-rngs threads time-to-impatience
    time-to-teleport tls tracker-interval tripinfo turn-defaults turn-ratio-files use-stop-ended
    use-stop-started vehroutes verbose version waiting-time-memory weight-attribute weight-files weights
    window-pos window-size with-taz write-license write-metadata xml-validation
"""
FAMILIES = frozenset(_FAMILIES.split())


def is_option(name: str) -> bool:
    """Whether sumo, or jtrrouter for its turn ratios, has an option of this name."""
    family = SYNONYMS.get(name, name).partition(".")[0]
    return family in FAMILIES or family.endswith("-output") or family.startswith("meso-")
