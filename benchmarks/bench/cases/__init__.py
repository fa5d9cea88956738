"""The cases of the bench, by name."""

from benchmarks.bench.cases import (
    changing,
    controllers,
    crossings,
    events,
    lanes,
    looking,
    motorways,
    priority,
    signals,
)

CASES = signals.CASES | priority.CASES | lanes.CASES | motorways.CASES
CASES |= controllers.CASES | events.CASES | crossings.CASES | looking.CASES | changing.CASES
