"""The reservoir's daily mass balance."""

import numpy as np

from riversim.compiled import entry, step
from riversim.hydrology.schedule import Schedule
from riversim.study.calendar import SLOTS, Calendar
from riversim.study.units import HM3_PER_M3S_DAY
from riversim.study.water import Reservoir

_UNLIMITED = 1e30
_TOLERANCE = 1e-6  # m³/s


def irrigation_demand(reservoir: Reservoir, calendar: Calendar) -> np.ndarray:
    """[slot] of the flow that irrigators need. A later window overrides an earlier one."""
    demand = np.zeros(SLOTS)
    for one in reservoir.irrigation:
        demand[np.array(calendar.window(one.from_, one.to)) % SLOTS] = one.flow
    return demand


def operate(
    reservoir: Reservoir, inflow: np.ndarray, schedule: Schedule, demand: np.ndarray, start: int
) -> dict[str, np.ndarray]:
    """Run each trace from slot `start`. Returns [trace, slot] of outflow, storage, spill, unmet and shortfall.

    Storage is that of the start of the day. Outflow includes spill. Slots before `start` hold the initial storage.
    """
    points = np.zeros((len(schedule.policies), max((len(one.points) for one in schedule.policies), default=1), 2))
    for index, policy in enumerate(schedule.policies):
        rows = [(point.storage, point.release) for point in policy.points]
        points[index] = rows + rows[-1:] * (points.shape[1] - len(rows))
    limits = (
        reservoir.capacity,
        reservoir.min_pool,
        _UNLIMITED if reservoir.outlet_limit is None else reservoir.outlet_limit,
        reservoir.min_flow,
        _UNLIMITED if reservoir.ramping_limit is None else reservoir.ramping_limit,
    )
    daily = np.empty((5, *inflow.shape))
    daily[:, :, :start] = 0
    daily[1, :, :start] = reservoir.initial_storage
    shape = np.stack([schedule.gain, schedule.low, schedule.high, demand], axis=1)
    decisions = np.stack([schedule.policy, schedule.decided], axis=1).astype(np.int64)
    arrays = map(np.ascontiguousarray, (inflow, schedule.base, shape, decisions, points))
    _balance(*arrays, tuple(map(float, limits)), float(reservoir.initial_storage), start, daily)
    return dict(zip(("outflow", "storage", "spill", "unmet", "shortfall"), daily, strict=True))


@step
def _release_for(storage: float, points: np.ndarray, policy: int) -> float:
    """Straight lines between the points, level beyond them. Two points at one storage make a step."""
    release = points[policy, 0, 1]
    for index in range(1, points.shape[1]):
        low, high = points[policy, index - 1, 0], points[policy, index, 0]
        if storage >= high:
            release = points[policy, index, 1]
        elif storage > low:
            release += (points[policy, index, 1] - release) * (storage - low) / (high - low)
    return release


@entry
def _balance(
    inflow: np.ndarray,
    base: np.ndarray,
    shape: np.ndarray,
    decisions: np.ndarray,
    points: np.ndarray,
    limits: tuple[float, float, float, float, float],
    initial: float,
    start: int,
    daily: np.ndarray,
) -> None:
    """inflow, base: [trace, slot]. shape: [slot, (gain, low, high, demand)]. decisions: [slot, (policy, decided)].

    Fills daily[(outflow, storage, spill, unmet, shortfall), trace, slot]. A slot with no inflow is not a real day.
    """
    capacity, min_pool, outlet_limit, min_flow, ramp = limits
    per_volume = 1 / HM3_PER_M3S_DAY
    for trace in range(inflow.shape[0]):
        storage, yesterday = initial, -1.0
        for slot in range(start, inflow.shape[1]):
            daily[1, trace, slot] = storage
            if np.isnan(inflow[trace, slot]):
                daily[0, trace, slot] = np.nan
                daily[2, trace, slot] = daily[3, trace, slot] = daily[4, trace, slot] = 0
                continue
            wanted = base[trace, slot]
            if decisions[slot, 0] >= 0:
                wanted = _release_for(daily[1, trace, decisions[slot, 1]], points, decisions[slot, 0])
            wanted = max(min(max(shape[slot, 0] * wanted, shape[slot, 1]), shape[slot, 2]), min_flow)
            release = wanted if yesterday < 0 else max(min(max(wanted, yesterday - ramp), yesterday + ramp), min_flow)
            storage += inflow[trace, slot] * HM3_PER_M3S_DAY
            release = max(min(release, outlet_limit, (storage - min_pool) * per_volume), 0.0)
            storage = max(storage - release * HM3_PER_M3S_DAY, 0.0)  # an empty lake has nothing to evaporate
            spill = max(storage - capacity, 0.0) * per_volume
            storage = min(storage, capacity)
            yesterday = release + spill
            daily[0, trace, slot] = yesterday
            daily[2, trace, slot] = spill
            daily[3, trace, slot] = yesterday < wanted - _TOLERANCE
            daily[4, trace, slot] = max(shape[slot, 3] - yesterday, 0.0)
