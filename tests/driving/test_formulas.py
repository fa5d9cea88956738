"""The driving formulas against theory, and over the whole range of their inputs."""

import networkx as nx
import numpy as np
import pytest

from sumo_stochnode import _driving as driving
from sumo_stochnode._driving.coverage import OWN_PARAMETERS

TOWN = np.array([13.89])
TRUCK = {"length": 7.1, "accel": 1.3, "decel": 4.0, "speed_dev": 0.05, "max_speed": 36.11}
BICYCLE = {"length": 1.6, "min_gap": 0.5, "accel": 1.2, "decel": 3.0, "max_speed": 5.56, "speed_dev": 0.0}


def fleet(*mix, step=1.0):
    """The fleet of one link, from (share, type) pairs."""
    types = {str(index): kind for index, (_, kind) in enumerate(mix)}
    shares = {str(index): share for index, (share, _) in enumerate(mix)}
    graph = nx.DiGraph(vehicle_types=types, sumo={"step_length": step})
    return driving.fleet_of(graph, [{"vehicles": shares}])


def gaps(vehicles, length=14.0, merges=False, limit=TOWN):
    one, no = np.ones(1), np.zeros(1, bool)
    foe = driving.Way(vehicles, limit, limit, 14 * one, 0 * one, no)
    own = foe._replace(length=length * one)
    return driving.gap_acceptance(own, foe, merges=no | merges, joins=no | merges, visibility=4.5 * one)


def test_link_without_vehicles_carries_default_cars():
    cars = driving.fleet_of(nx.DiGraph(), [{}])
    assert (cars.spacing[0], cars.accel[0], cars.sigma[0]) == pytest.approx((7.5, 2.6, 0.5))


def test_bicycles_among_cars_add_their_own_travel_time():
    mixed = fleet((0.8, {"speed_dev": 0.0}), (0.2, BICYCLE))
    assert 1 / driving.desired_speed(mixed, TOWN) == pytest.approx(0.8 / 13.89 + 0.2 / 5.56)


def test_perfect_drivers_follow_at_reaction_time_plus_spacing():
    perfect = fleet((1, {"sigma": 0.0, "speed_dev": 0.0, "tau": 1.3}))
    assert driving.moving_headway(perfect, TOWN) == pytest.approx(1.3 + 7.5 / 13.89)


def test_perfect_drivers_lose_nothing_on_the_open_road():
    perfect = fleet((1, {"sigma": 0.0, "speed_dev": 0.0}))
    assert driving.cruise_loss(perfect, TOWN, np.array([500.0]), np.ones(1), np.array([0.3])) == 0


def test_straight_priority_road_costs_nothing_at_the_junction():
    no = np.zeros(1, bool)
    loss = driving.passing_loss(
        fleet((1, {})), TOWN, TOWN, TOWN, TOWN, minor=no, must_stop=no, visibility=4.5
    )
    assert loss[:3] == pytest.approx((0, 0, 0))


def test_trucks_and_tight_turns_slow_the_discharge():
    def headway(vehicles, turn_speed):
        return driving.discharge(vehicles, TOWN, turn_speed, np.array([10.0]), TOWN).headway

    cars = fleet((1, {}))
    assert (
        headway(cars, TOWN) < headway(fleet((0.8, {}), (0.2, TRUCK)), TOWN) < headway(fleet((1, TRUCK)), TOWN)
    )
    assert headway(cars, TOWN) < headway(cars, np.array([6.5]))


def test_merging_wide_junctions_and_slow_starts_need_longer_gaps():
    def window(vehicles, **changes):
        found = gaps(vehicles, **changes)
        return found.standing + found.after

    cars = fleet((1, {}))
    assert window(cars) < window(cars, merges=True)
    assert window(cars) < window(cars, length=30.0)
    assert window(cars) < window(fleet((1, {"accel": 0.8})))


def test_only_a_halted_driver_who_merges_and_can_grow_impatient_minds_far_foes():
    def far(vehicles, *, merges=True, notice=30.0, foe_flow=0.05, growth=0.7 / 180):
        given = {"notice": np.array([notice]), "foe_flow": np.array([foe_flow]), "growth": growth}
        return driving.far_window(vehicles, gaps(vehicles, merges=merges), driver=np.zeros(1, int), **given)[
            0
        ]

    cars = fleet((1, {}))
    assert far(cars) > far(cars, foe_flow=0.15) > 0
    assert far(cars, notice=8.0) == pytest.approx(8.0 - gaps(cars, merges=True).standing[0])
    assert far(cars, merges=False) == far(cars, growth=0.0) == 0
    assert far(fleet((1, {"parameters": {"impatience": 1.0}}))) == 0


@pytest.mark.parametrize("step", [0.1, 1.0, 2.0])
def test_any_vehicle_on_any_road_gives_finite_and_positive_times(step):
    random, count = np.random.default_rng(1), 3000

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    def flags():
        return random.random(count) < 0.5

    columns = {
        "length": spread(1, 150),
        "min_gap": spread(0.01, 6),
        "accel": spread(0.2, 8),
        "decel": spread(1, 10),
        "tau": spread(0.1, 3),
        "max_speed": spread(1, 80),
        "sigma": random.random(count),
        "speed_dev": spread(0.001, 0.9),
        "speed_factor": spread(0.5, 1.5),
        "car_following": random.choice(list(OWN_PARAMETERS), count),
    }
    types = {str(row): {name: values[row] for name, values in columns.items()} for row in range(count)}
    graph = nx.DiGraph(vehicle_types=types, sumo={"step_length": step})
    vehicles = driving.fleet_of(graph, [{"vehicles": {name: 1}} for name in types])
    limit, length = spread(0.5, 60), spread(0.1, 80) * flags()
    way = (limit, spread(0.5, 60), length, spread(0.5, 60))
    rules = {"must_stop": flags(), "visibility": spread(0.1, 200) * flags()}
    own = driving.Way(vehicles, limit, way[1], length, length * random.random(count) * flags(), flags())
    meeting = {"merges": flags(), "joins": flags(), "visibility": rules["visibility"]}
    found = driving.gap_acceptance(own, own.take(random.permutation(count)), **meeting)
    queue = driving.discharge(vehicles, *way, spread(0.5, 3000))
    entry = driving.insertion(vehicles, limit, random.random(count), random.dirichlet(np.ones(3), count))
    positive = [
        queue.headway,
        entry.headway,
        driving.moving_headway(vehicles, limit),
        driving.merge_headway(vehicles, limit),
        driving.zipper_headway(vehicles, limit),
        driving.wave_time(vehicles),
        driving.clearing_headway(vehicles, length, spread(0.1, 100), spread(0.1, 80), random.random(count)),
        driving.follow_up(vehicles, way[1], **rules),
        found.standing,
        found.rolling,
    ]
    not_negative = [
        found.after,
        found.wariness,
        queue.yellow_used,
        entry.loss,
        driving.cruise_loss(vehicles, limit, length + 0.1, random.integers(1, 6, count), spread(0.001, 2)),
        *driving.passing_loss(vehicles, *way, minor=flags(), **rules),
        *driving.restart_losses(vehicles, *way).at(spread(0.1, 50) * flags()),
    ]
    assert np.isfinite([queue.lost, *positive, *not_negative]).all()
    assert min(map(np.min, positive)) > 0
    assert min(map(np.min, not_negative)) > -1e-9


@pytest.mark.parametrize("tau", [1.0, 2.0])
def test_idm_has_the_capacity_and_the_speeds_of_its_equilibrium(tau):
    idm, limit = fleet((1, {"car_following": "IDM", "tau": tau, "speed_dev": 0.0})), np.array([30.0])
    speed = np.linspace(1, 29.9, 500)
    headway = (5 + (2.5 + tau * speed) / np.sqrt(1 - (speed / 30) ** 4)) / speed
    assert driving.moving_headway(idm, limit) == pytest.approx(headway.min(), rel=0.02)
    loss = driving.cruise_loss(idm._replace(bunching=0.0), limit, 1e4, 1.0, 1 / np.interp(24, speed, headway))
    assert loss == pytest.approx(30 / 24 - 1, rel=0.15)


def test_cacc_behind_other_models_drives_as_acc():
    cacc = {"car_following": "CACC", "tau": 0.6, "parameters": {"tauCACCToACC": 1.4}}
    rare, acc = (fleet((0.999, {}), (0.001, kind)) for kind in (cacc, {"car_following": "ACC", "tau": 1.4}))
    assert rare.tau - 1 == pytest.approx(acc.tau - 1, rel=0.01)
    assert fleet((1, cacc)).tau == pytest.approx(0.6)


def test_the_share_behind_slow_vehicles_does_not_depend_on_where_a_road_is_split():
    mixed, one, flow = fleet((0.9, {}), (0.1, BICYCLE)), np.ones(1), np.array([0.15])
    (caught, kept), (whole, _) = (
        driving.Cruise(mixed, TOWN, length, one).held_at_end(flow) for length in (200, 400)
    )
    assert 0 < caught < whole < 1
    assert caught + kept * caught == pytest.approx(whole)
