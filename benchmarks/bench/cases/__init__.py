"""The cases of the bench, by name."""

from benchmarks.bench.cases import lanes, motorways, priority, signals

CASES = signals.CASES | priority.CASES | lanes.CASES | motorways.CASES
