"""vType and vTypeDistribution."""

from collections import defaultdict
from typing import NamedTuple

from sumo_stochnode._driving.coverage import modelled_parameters, stand_in
from sumo_stochnode._support.types import Attributes
from sumo_stochnode.converters._read.config import Config
from sumo_stochnode.converters._read.departures import is_flow, is_spaced
from sumo_stochnode.converters._read.distributions import listed_members, normalised
from sumo_stochnode.converters._read.drivers import PARAMETERS, Drivers, flattened
from sumo_stochnode.converters._read.names.elements import DRIVING
from sumo_stochnode.converters._read.omissions import Omissions
from sumo_stochnode.converters._xml import Element

DEFAULT_TYPE = "DEFAULT_VEHTYPE"

_BUILT_IN = {
    DEFAULT_TYPE: "passenger",
    "DEFAULT_BIKETYPE": "bicycle",
    "DEFAULT_TAXITYPE": "taxi",
    "DEFAULT_RAILTYPE": "rail",
    "DEFAULT_PEDTYPE": "pedestrian",
    "DEFAULT_CONTAINERTYPE": "container",
}


class TypeChoice(NamedTuple):
    """The vehicles of one class that a type id stands for."""

    vclass: str
    shares: tuple[tuple[str, float], ...]  # of the graph's types, adding up to 1
    weight: float  # vehicles for each one in the file: its part of a distribution times its types' scale
    rerouted: float  # the share that has a rerouting device
    decided: bool  # whether the types say so outright


class _Member(NamedTuple):
    id: str
    scale: float
    rerouted: float
    decided: bool


class VehicleTypes:
    """The types defined so far. Those that the model cannot tell apart share the id of the first."""

    def __init__(self, config: Config, omissions: Omissions) -> None:
        self.unevenly_scaled: set[str] = set()  # distributions whose members differ in scale
        self._omissions = omissions
        self._drivers = Drivers(config)
        self._definitions: dict[str, Element] = {}
        share = config.number("device.rerouting.probability", -1, least=-1, most=1)
        self._rerouted = share if share >= 0 else float(config.flag("device.rerouting.deterministic"))
        self._records: dict[str, Attributes] = {}
        self._merged_ids: dict[str, str] = {}
        self._shown_as: dict[str, str] | None = {}  # each type's merged id; None once merging has stopped
        self._mixes: dict[str, list[tuple[_Member, float]]] = {}
        self._probabilities: dict[str, float] = {}
        self._fleets: dict[str, list[TypeChoice]] = {}

    def add_type(self, element: Element) -> str:
        type_id = self._new_id(element)
        parent = self._definition(element.text("refId"), element) if "refId" in element.attributes else None
        element = self._definitions[type_id] = flattened(element, parent)
        record = self._drivers.record(element)
        self._records[type_id] = record
        if self._shown_as is not None:
            self._shown_as[type_id] = self._merged_ids.setdefault(repr(record), type_id)
        device = rerouted_share(element, self._rerouted), bool(_param(element, "has.rerouting.device"))
        member = _Member(type_id, element.number("scale", 1.0), *device)
        self._mixes[type_id] = [(member, 1.0)]
        self._probabilities[type_id] = element.number("probability", 1.0)
        self._report(element, record["car_following"])
        return type_id

    def add_distribution(self, element: Element) -> None:
        members = listed_members(element, "vTypes")
        for child in element.all("vType"):
            if "refId" in child.attributes and "id" not in child.attributes:
                given = "probability" in child.attributes
                members.append((child.text("refId"), child.number("probability") if given else None))
            else:
                members.append((self.add_type(child), None))
        mixes = [self._mix(type_id, element) for type_id, _ in members]
        weights = [self._probabilities.get(name, 1.0) if given is None else given for name, given in members]
        self._mixes[self._new_id(element)] = mixed = [
            (member, share * part)
            for mix, share in zip(mixes, normalised(weights, element), strict=True)
            for member, part in mix
        ]
        if len({member.scale for member, _ in mixed}) > 1:
            self.unevenly_scaled.add(element.text("id"))

    def stop_merging(self) -> None:
        """From here on each type keeps its id, as something tells the types apart by it."""
        self._shown_as = None
        self._fleets.clear()

    def members(self, type_ids: list[str]) -> frozenset[str]:
        """The types that these ids, of types or distributions, stand for."""
        return frozenset(member.id for type_id in type_ids for member, _ in self._mixes.get(type_id, ()))

    def fleets(self, type_id: str, user: Element) -> list[TypeChoice]:
        """What a vehicle's `type` stands for, class by class."""
        if type_id not in self._fleets:
            mix = self._mix(type_id, user)
            self._fleets[type_id] = self._by_class([(member, share * member.scale) for member, share in mix])
        return self._fleets[type_id]

    def uneven_fleets(
        self, type_id: str, user: Element, scale: float
    ) -> tuple[list[TypeChoice], float | None]:
        """The same where members differ in scale, and the scale of a spaced flow's number.

        In a spaced flow the type drawn sets only the gap to the next vehicle, and the flow ends with the
        number of the least scale. The copies of a single vehicle draw their types anew.
        """
        mix = [(member, share) for member, share in self._mixes[type_id] if share]
        if is_spaced(user):
            least = min(member.scale for member, _ in mix)
            pace = 1 / sum(share / member.scale for member, share in mix) if least else 0.0
            return self._by_class([(member, share * pace) for member, share in mix]), least
        if is_flow(user) or not scale:
            return self.fleets(type_id, user), None
        copies = sum(share * max(member.scale - 1 / scale, 0) for member, share in mix)
        weights = [(member, share * (min(member.scale, 1 / scale) + copies)) for member, share in mix]
        return self._by_class(weights), None

    def mean_speed(self, type_id: str, user: Element) -> float:
        """The speed that a type's persons want to walk at."""
        records = [(self._records[member.id], share) for member, share in self._mix(type_id, user)]
        return float(sum(record["max_speed"] * record["speed_factor"] * share for record, share in records))

    def mean_body(self, shares: tuple[tuple[str, float], ...]) -> Attributes:
        """The mean `length` and `min_gap` of a mix of types."""
        return {
            key: sum(self._records[type_id][key] * share for type_id, share in shares)
            for key in ("length", "min_gap")
        }

    def _by_class(self, weights: list[tuple[_Member, float]]) -> list[TypeChoice]:
        by_class: dict[str, list[tuple[_Member, float]]] = {}
        for member, weight in weights:
            if weight:
                shown = member._replace(id=(self._shown_as or {}).get(member.id, member.id))
                by_class.setdefault(self._records[member.id]["vclass"], []).append((shown, weight))
        return [_fleet(vclass, members) for vclass, members in by_class.items()]

    def records(self, journeys: list[Attributes]) -> dict[str, Attributes]:
        """The graph's `vehicle_types`: those that the journeys use."""
        used = {type_id for journey in journeys for type_id in journey["types"]}
        return {type_id: record for type_id, record in self._records.items() if type_id in used}

    def _mix(self, type_id: str, user: Element) -> list[tuple[_Member, float]]:
        if type_id not in self._mixes:
            if type_id not in _BUILT_IN:
                raise user.error(f'uses the vehicle type "{type_id}", which is not defined before it')
            self.add_type(Element("vType", {"id": type_id, "vClass": _BUILT_IN[type_id]}, user.file))
        return self._mixes[type_id]

    def _new_id(self, element: Element) -> str:
        type_id = element.text("id")
        if type_id in self._mixes:
            raise element.error(
                "is defined after its first use" if type_id in _BUILT_IN else "is defined twice"
            )
        return type_id

    def _definition(self, type_id: str, user: Element) -> Element:
        if type_id in _BUILT_IN and type_id not in self._mixes:
            return Element("vType", {"vClass": _BUILT_IN[type_id]}, user.file)
        if type_id not in self._definitions:
            raise user.error(f'inherits from the vehicle type "{type_id}", which is not defined before it')
        return self._definitions[type_id]

    def _report(self, element: Element, model: str) -> None:
        if stand_in(model) != model:
            self._omissions.add(
                f"The carFollowModel {model} borrows the formulas of {stand_in(model)}", element
            )
        for name in sorted(PARAMETERS.intersection(element.attributes) - modelled_parameters(model)):
            if DRIVING.needs_warning(name, element.text(name)):
                self._omissions.add(f"The attribute {name} of vType is ignored", element)


def rerouted_share(element: Element, default: float, *, decided: bool = False) -> float:
    """The chance that a type or vehicle has a rerouting device. A `decided` default beats a probability."""
    if element.flag("reroute"):
        return 1.0
    if not element.children:
        return default
    if param := _param(element, "has.rerouting.device"):
        return float(param.flag("value"))
    if not decided and (param := _param(element, "device.rerouting.probability")):
        return max(0.0, param.number("value", least=-1, most=1))
    return default


def _param(element: Element, key: str) -> Element | None:
    return next((param for param in element.all("param") if param.attributes.get("key") == key), None)


def _fleet(vclass: str, members: list[tuple[_Member, float]]) -> TypeChoice:
    total = sum(weight for _, weight in members)
    weights: dict[str, float] = defaultdict(float)
    for member, weight in members:
        weights[member.id] += weight
    shares = tuple((type_id, weight / total) for type_id, weight in weights.items())
    rerouted = sum(member.rerouted * weight for member, weight in members) / total
    decided = all(member.decided for member, _ in members)
    return TypeChoice(vclass, shares, round(total, 12), round(rerouted, 12), decided)
