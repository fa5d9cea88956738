"""Road layouts that both the calibration and the cases use."""

import math

from benchmarks.bench.site import Site


def road(site: Site, edges: list[tuple[str, float, float, int]], kinds: dict[str, str] | None = None) -> None:
    """A straight run of (name, length, limit, lanes). Each edge ends at a node of its own name."""
    site.node("start", 0)
    previous, position = "start", 0.0
    for name, length, limit, lanes in edges:
        position += max(length, 20)
        site.node(name, position, kind=(kinds or {}).get(name, "priority"))
        site.edge(name, previous, name, speed=limit, lanes=lanes, length=length, priority=2)
        previous = name


def crossroads(
    site: Site,
    kind: str,
    *,
    arms: str = "wens",
    major: float = 13.89,
    minor: float = 13.89,
    length: float = 200,
    lanes: int = 1,
    radius: float | None = None,
) -> None:
    """A junction `centre` with edges such as `w_in` and `w_out`. The major road runs from west to east."""
    site.node("centre", 0, kind=kind, radius=radius)
    for arm in arms:
        x, y = {"w": (-1, 0), "e": (1, 0), "n": (0, 1), "s": (0, -1)}[arm]
        rank = {"speed": major, "priority": 2, "lanes": lanes} if x else {"speed": minor, "priority": 1}
        site.node(arm, x * length, y * length)
        site.edge(f"{arm}_in", arm, "centre", length=length, **rank)
        site.edge(f"{arm}_out", "centre", arm, length=length, **rank)


def cross_street(site: Site, node: str, *, has_priority: bool = False) -> None:
    """An empty street across a node of a `road`. Without one, SUMO sees no junction to keep clear."""
    x = float(site.find("nod", node).attrib["x"])
    site.node(f"{node}_south", x, -100)
    site.node(f"{node}_north", x, 100)
    site.edge(f"{node}_up", f"{node}_south", node, priority=3 if has_priority else 1)
    site.edge(f"{node}_on", node, f"{node}_north", priority=3 if has_priority else 1)


def roundabout(
    site: Site,
    *,
    radius: float = 15,
    ring: float = 8.33,
    limit: float = 13.89,
    length: float = 200,
    lanes: int = 1,
) -> None:
    """Four arms as in `crossroads`, on a ring of the edges `se`, `en`, `nw` and `ws`. Exits have one lane."""
    corners = {"s": (0, -1), "e": (1, 0), "n": (0, 1), "w": (-1, 0)}
    for (arm, (x, y)), following in zip(corners.items(), "enws", strict=True):
        site.node(arm, x * (radius + length), y * (radius + length))
        site.node(f"ring_{arm}", x * radius, y * radius)
        site.edge(f"{arm}_in", arm, f"ring_{arm}", speed=limit, length=length, lanes=lanes)
        site.edge(f"{arm}_out", f"ring_{arm}", arm, speed=limit, length=length)
        arc = [(x * cos - y * sin, y * cos + x * sin) for cos, sin in _QUARTER_CIRCLE]
        shape = " ".join(f"{radius * a:.2f},{radius * b:.2f}" for a, b in arc)
        site.edge(
            arm + following,
            f"ring_{arm}",
            f"ring_{following}",
            speed=ring,
            lanes=lanes,
            shape=shape,
            spreadType="center",
        )
    site.add("edg", "roundabout", nodes="ring_s ring_e ring_n ring_w", edges="se en nw ws")


_QUARTER_CIRCLE = [(math.cos(part * math.pi / 12), math.sin(part * math.pi / 12)) for part in range(7)]


def on_ramp(site: Site, *, limit: float, lanes: int, merge_length: float = 200, length: float = 600) -> None:
    """A motorway `before`, `merge`, `after`, which `ramp` joins by an acceleration lane."""
    road(
        site,
        [
            ("before", length, limit, lanes),
            ("merge", merge_length, limit, lanes + 1),
            ("after", 400, limit, lanes),
        ],
    )
    site.node("ramp", length - 250, -40)
    site.edge("ramp", "ramp", "before", speed=min(limit, 22.22), length=250)
    site.connect("ramp", "merge")
    for lane in range(lanes):
        site.connect("before", "merge", (lane, lane + 1))
        site.connect("merge", "after", (lane + 1, lane))
