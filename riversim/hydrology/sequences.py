"""Which years of the record can be used, and the order in which each replicate meets them."""

import numpy as np

from riversim.engine.streams import uniforms
from riversim.hydrology.archive import Archive
from riversim.hydrology.metrics import ENOUGH_DAYS
from riversim.study.display import years_in_words
from riversim.study.document import Key
from riversim.study.fields import Mistake
from riversim.study.schema import StudySpec


def usable_rows(spec: StudySpec, archive: Archive, known: dict[str, np.ndarray], notes: list[str]) -> np.ndarray:
    """The archive's rows in which everything needed is known. `known` gives a mask of the inner rows for each need."""
    years = np.array(archive.years)[archive.inner]
    limit = spec.hydrology.record_years
    wanted = np.array([limit is None or not archive.recorded or year in limit for year in years])
    usable = wanted & np.all([wanted, *known.values()], axis=0)
    covered = "; ".join(f"{need} in {years_in_words(years[mask]) or 'no year'}" for need, mask in known.items())
    days = "all its days" if spec.river.reservoir else f"{ENOUGH_DAYS:.0%} of the days of each window"
    rule = f"A year counts if {days} are known. The record covers {covered}."
    if not usable.any():
        at: Key = (
            ("hydrology", "record_years")
            if not wanted.any()
            else ("river", "flows" if spec.river.flows else "flow_metrics")
        )
        raise Mistake("the flow record covers no year that the study can use", f"{rule} Use a longer record.", at)
    if spec.hydrology.sequence == "historical" and archive.recorded and known:
        missing = sorted(set(spec.run_years) - set(years[usable].tolist()))
        if missing:
            mend = f"{rule} Change start_year or years, or write `hydrology: {{sequence: resample}}`."
            at = ("start_year",) if missing[0] == spec.start_year else ("years",)
            raise Mistake(f"the flow record does not cover the model years {years_in_words(missing)}", mend, at)
    elif (dropped := _dropped(archive, known, wanted & ~usable, usable)).any():
        notes.append(f"The model years {years_in_words(years[dropped])} of the flow record were left out. {rule}")
    return archive.inner[usable]


def _dropped(archive: Archive, known: dict[str, np.ndarray], unusable: np.ndarray, usable: np.ndarray) -> np.ndarray:
    """Unusable years, but for a stub at either end of the record: under half a year in which nothing is complete."""
    days = sum((~np.isnan(grid[archive.inner])).mean(1) for grid in archive.flows.values() if np.isnan(grid[0]).all())
    inside = (np.cumsum(usable) > 0) & (np.cumsum(usable[::-1])[::-1] > 0)
    return unusable & (inside | np.any([inside, *known.values()], axis=0) | (np.asarray(days) > 0.5))


def driest_or_wettest(spec: StudySpec, rows: np.ndarray, wetness: np.ndarray) -> np.ndarray:
    """The share of `rows` that `hydrology.only` keeps, in the record's order."""
    order = np.argsort(wetness if spec.hydrology.only == "dry" else -wetness, kind="stable")
    return np.sort(rows[order[: max(1, round(spec.hydrology.share * len(rows)))]])


def sequence(spec: StudySpec, archive: Archive, pool: np.ndarray, replicates: np.ndarray) -> np.ndarray:
    """[year, replicate] of the archive's rows: the year before the start, the study's years, and one after."""
    steps = spec.years + 2
    if spec.hydrology.sequence == "historical" and archive.recorded:
        rows = np.clip(np.arange(steps) + spec.start_year - 1 - archive.years.start, 0, len(archive.years) - 1)
        rows[-1] = rows[-1] if rows[-1] in pool else rows[-2]
        return np.broadcast_to(rows[:, None], (steps, len(replicates)))
    block = spec.hydrology.block
    firsts = (uniforms(spec.seed, "flow years", steps // block + 2, replicates) * len(pool)).astype(np.intp)
    if block == 1:
        return pool[firsts[:steps]]
    # Blocks wrap round the record's end, and each replicate's first is cut short by chance. So every year of the
    # record is as likely as any other, and no year of the study is more likely to begin a block.
    position = np.arange(steps)[:, None] + (uniforms(spec.seed, "flow blocks", 1, replicates) * block).astype(np.intp)
    return pool[(np.take_along_axis(firsts, position // block, axis=0) + position % block) % len(pool)]
