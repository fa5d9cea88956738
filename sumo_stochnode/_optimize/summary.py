"""A plan in a few lines of text: the greens, the prediction, and SUMO's verdict."""

from collections.abc import Hashable

from sumo_stochnode._optimize.plan import Plan, Verification, predicted_delays, present_program
from sumo_stochnode._optimize.selection import is_fixed_time
from sumo_stochnode._support.types import Attributes
from sumo_stochnode._support.wording import count_of, percent, printable, seconds_text, warning_lines


def summarise(plan: Plan) -> str:
    remarks = [f"Note: {printable(note)}" for note in plan.notes]
    parts = [
        _changes(plan),
        _prediction(plan),
        describe_verification(plan.verification) if plan.verification else "",
        "\n".join([*remarks, *warning_lines(plan.graph.graph.get("warnings") or ())]),
    ]
    return "\n\n".join(filter(None, parts))


def describe_verification(check: Verification) -> str:
    lines = [
        f"Delay per vehicle in SUMO, over {count_of(check.seeds, 'seed')}: "
        f"{_before_and_after(check.before, check.after, 's')}",
        f"Gain: {check.gain:z.1f} s, with a 95% confidence interval from {check.gain - check.margin:z.1f} "
        f"to {check.gain + check.margin:z.1f} s",
    ]
    if check.travel_times:
        lines.append(f"Travel time per vehicle: {_before_and_after(*check.travel_times, 's')}")
    if any(check.teleports):
        lines.append("Teleports per run: {:.1f} -> {:.1f}".format(*check.teleports))
    if check.confirmed:
        lines.append("SUMO confirms the gain.")
    elif check.gain > check.margin:
        lines.append("SUMO does NOT confirm the gain: trips go longer ways, and take more time in all.")
    elif check.gain < -check.margin:
        lines.append("SUMO does NOT confirm the gain: the new plan is worse. Keep the present one.")
    else:
        lines.append("SUMO does NOT confirm the gain: these seeds cannot tell the two plans apart.")
    return "\n".join(lines)


def _changes(plan: Plan) -> str:
    if not plan.programs:
        return "No signal changes" + (": the model found no better plan." if plan.solves else ".")
    lines = [f"New timings for {count_of(len(plan.programs), 'signal')}, in seconds:"]
    for signal, program in plan.programs.items():
        lines += _describe_change(signal, present_program(plan, signal), program)
    return "\n".join(lines)


def _describe_change(signal: Hashable, old: Attributes, new: Attributes) -> list[str]:
    durations = [[phase["duration"] for phase in program["phases"]] for program in (old, new)]
    offset = _change(old.get("offset", 0.0), new["offset"])
    origin = "" if is_fixed_time(old) else f" (was {old['type']})"
    return [
        f"  {printable(str(signal))}{origin}: cycle {seconds_text(sum(durations[1]))}, offset {offset}",
        "    phases " + "  ".join(map(_change, *durations)),
    ]


def _change(old: float, new: float) -> str:
    return "->".join(dict.fromkeys(map(seconds_text, (old, new))))


def _prediction(plan: Plan) -> str:
    lines = [f"Predicted delay per vehicle: {_before_and_after(*predicted_delays(plan), 's')}"]
    if plan.objective == "queue":
        lines.append(f"Predicted mean queue: {_before_and_after(plan.before, plan.after, 'vehicles', 2)}")
    return "\n".join(lines)


def _before_and_after(before: float, after: float, unit: str, decimals: int = 1) -> str:
    change = f" ({percent(after / before - 1, sign='+')})" if before > 0 else ""
    return f"{before:z.{decimals}f} -> {after:z.{decimals}f} {unit}{change}"
