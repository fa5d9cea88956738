"""What route distributions and type distributions share."""

from sumo_stochnode.converters._xml import Element, parse_number


def listed_members(distribution: Element, name: str) -> list[tuple[str, float | None]]:
    """The ids in the attribute `name`, each with its entry in `probabilities` if it has one."""
    try:
        weights = [parse_number(word) for word in distribution.words("probabilities")]
    except ValueError:
        weights = [-1]
    if min(weights, default=0) < 0:
        raise distribution.bad_value("probabilities", "a list of finite numbers of at least 0")
    members = distribution.words(name)
    return [
        (member, weights[index] if index < len(weights) else None) for index, member in enumerate(members)
    ]


def normalised(weights: list[float], distribution: Element) -> list[float]:
    total = sum(weights)
    if total <= 0:
        raise distribution.error("has no member with a probability above 0")
    return [weight / total for weight in weights]
