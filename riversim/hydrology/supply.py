"""A study's water: for each alternative and replicate, the flow metrics and the measures of water, year by year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from riversim.hydrology.archive import MARGIN, load_archive
from riversim.hydrology.metrics import Traces, metric_values, released_flow, water_measure
from riversim.hydrology.operation import each_record_year, seam, through_reservoir
from riversim.hydrology.schedule import changed_metric
from riversim.hydrology.sequences import driest_or_wettest, sequence, usable_rows
from riversim.hydrology.slips import unit_slips
from riversim.study.calendar import SLOTS
from riversim.study.loading import Study
from riversim.study.measures import QUANTITIES
from riversim.study.water import Release

_SLOTS_AT_ONCE = 300_000  # of the reservoir's daily traces: few enough to stay in cache

Named = dict[tuple[str, str], np.ndarray]  # by ("metric" or "measure", name)


@dataclass(frozen=True)
class WaterYears:
    metrics: dict[str, np.ndarray]  # [1 + year, replicate]: first the year before the start, NaN if it is unknown
    measures: dict[str, np.ndarray]  # [year, replicate]


class Supply:
    """Built once for a study. `typical` holds the baseline's metrics in each usable year of the record."""

    def __init__(self, study: Study) -> None:
        self.spec, self.river = study.spec, study.spec.river
        self.archive = load_archive(study)
        self.notes = [*unit_slips(study, self.archive), *self.archive.notes]
        self.measures = {
            name: one
            for name, one in self.spec.measures.items()
            if QUANTITIES[one.quantity].of_water and not one.metric
        }
        self._joined_at = seam(self.archive, self.river) if self.river.reservoir else 0
        self._tables: dict[tuple[int, ...], Named] = {}
        self._lookups: dict[str, tuple[np.ndarray, Named]] = {}
        self.pool = usable_rows(self.spec, self.archive, self._known(), self.notes)
        if self.spec.hydrology.only:
            self.pool = driest_or_wettest(self.spec, self.pool, self._wetness()[self.pool - MARGIN])
        self._before = self._baseline_by_row()
        self.typical = {name: values[self.pool] for name, values in self._before.items()}

    def rules(self, alternative: str) -> list[Release]:
        return self.spec.managed(alternative).release

    def rows(self, replicates: np.ndarray) -> np.ndarray:
        return sequence(self.spec, self.archive, self.pool, replicates)

    def years(self, alternative: str, replicates: np.ndarray) -> WaterYears:
        if not self.river.flow_metrics and not self.measures:
            return WaterYears({}, {})
        rows = self.rows(replicates)
        situation, tables = self._lookup(alternative)
        at = situation[:, None] * len(self.archive.inner) + (rows[1:-1] - MARGIN)
        values = {key: table.take(at) for key, table in tables.items()}
        if self.river.reservoir:
            parts = [self._summarise(traces) for traces in self.reservoir_traces(alternative, rows)]
            for key in parts[0]:
                values[key] = np.broadcast_to(np.concatenate([part[key] for part in parts], axis=1), at.shape)
        metrics = {name: np.vstack([self._before[name][rows[0]], values["metric", name]]) for name in self._before}
        return WaterYears(metrics, {name: values["measure", name] for name in self.measures})

    def reservoir_traces(self, alternative: str, rows: np.ndarray) -> Iterator[Traces]:
        """Daily traces, a few replicates at a time. In the historical sequence one stands for all."""
        rows = rows[1:, :1] if self.spec.hydrology.sequence == "historical" else rows[1:]
        size = max(1, _SLOTS_AT_ONCE // (len(rows) * SLOTS))
        for first in range(0, rows.shape[1], size):
            part = rows[:, first : first + size]
            yield through_reservoir(
                self.archive, self.river, self.rules(alternative), part, self.spec.run_years, self._joined_at
            )

    def _summarise(self, traces: Traces) -> Named:
        metrics = {
            ("metric", name): metric_values(one, traces) for name, one in self.river.flow_metrics.items() if one.flow
        }
        return metrics | {
            ("measure", name): water_measure(one, self.river, traces) for name, one in self.measures.items()
        }

    def _table(self, rules: Sequence[Release], years: Sequence[int]) -> Named:
        """What each inner year of the record gives under the rules, as the middle one of the study's `years`."""
        key = tuple(id(rule) * (rule.years is None or year in rule.years) for rule in rules for year in years)
        if key not in self._tables:
            table: Named = {}
            if not self.river.reservoir and self.archive.flows:
                table = {
                    name: one[0] for name, one in self._summarise(each_record_year(self.archive, rules, years)).items()
                }
            for name, values in self.archive.yearly.items():
                own = [rule for rule in rules if rule.metric == name]
                table["metric", name] = changed_metric(values[self.archive.inner], own, years[MARGIN])
            self._tables[key] = table
        return self._tables[key]

    def _lookup(self, alternative: str) -> tuple[np.ndarray, Named]:
        """Each study year's place among the distinct tables, and the tables as [place, inner row]."""
        if alternative not in self._lookups:
            rules = self.rules(alternative)
            by_year = [self._table(rules, range(year - MARGIN, year + MARGIN + 1)) for year in self.spec.run_years]
            distinct = {id(table): table for table in by_year}
            places = {key: index for index, key in enumerate(distinct)}
            stacked = {key: np.stack([table[key] for table in distinct.values()]) for key in by_year[0]}
            self._lookups[alternative] = np.array([places[id(table)] for table in by_year]), stacked
        return self._lookups[alternative]

    def _known(self) -> dict[str, np.ndarray]:
        """For each thing that the study needs, the inner years in which the record gives it."""
        known: dict[str, np.ndarray] = {}
        tables = [self._lookup(name)[1] for name in self.spec.alternatives] + [self._steady_table()]
        for table in tables:
            for (kind, name), values in table.items():
                finite = np.isfinite(np.atleast_2d(values)).all(0)
                known[f"the {kind} '{name}'"] = known.get(f"the {kind} '{name}'", True) & finite
        return known | self._known_to_reservoir()

    def _known_to_reservoir(self) -> dict[str, np.ndarray]:
        reservoir, archive = self.river.reservoir, self.archive
        if reservoir is None:
            return {}
        needed = {reservoir.inflow, reservoir.outflow}
        needed |= {name for metric in self.river.flow_metrics.values() for name in metric.flow or ()}
        needed |= {released_flow(measure, self.river) for measure in self.measures.values()}
        known = {}
        for name in (name for name in archive.flows if name in needed):
            gaps = np.isnan(archive.flows[name]) & archive.real
            known[f"the flow '{name}'"] = ~(
                gaps[archive.inner].any(1) | gaps[archive.inner + 1, : self._joined_at].any(1)
            )
        return known

    def _steady_table(self) -> Named:
        """Under the baseline's rules of the year before the start."""
        return self._table(self.rules(self.spec.baseline), [self.spec.start_year - 1] * (2 * MARGIN + 1))

    def _baseline_by_row(self) -> dict[str, np.ndarray]:
        """The baseline's metrics before the start, by row of the archive; NaN in rows that are unknown."""
        by_row = {name: np.full(len(self.archive.years), np.nan) for name in self.river.flow_metrics}
        for (kind, name), values in self._steady_table().items():
            if kind == "metric":
                by_row[name][self.archive.inner] = values
        if self.river.reservoir:
            rows, years = np.append(self.pool, self.pool[0])[:, None], [self.spec.start_year - 1] * len(self.pool)
            traces = through_reservoir(
                self.archive, self.river, self.rules(self.spec.baseline), rows, years, self._joined_at
            )
            for name, metric in self.river.flow_metrics.items():
                if metric.flow:
                    by_row[name][self.pool] = metric_values(metric, traces)[:, 0]
        return by_row

    def _wetness(self) -> np.ndarray:
        """[inner row] of what `hydrology.only` ranks years by, in the record as it stands."""
        river, archive = self.river, self.archive
        default = [river.reservoir.inflow] if river.reservoir else [*river.flow_metrics, *river.flows]
        name = self.spec.hydrology.ranked_by or next(iter(default), None)
        if name in archive.yearly:
            return archive.yearly[name][archive.inner]
        metric = river.flow_metrics.get(name or "")
        if name is None or (metric and set(metric.flow or ()) - archive.flows.keys()):
            mend = "Set hydrology.ranked_by to a recorded flow."
            raise self.spec.hydrology.mistake("there is no record by which to rank the years", mend, "only")
        traces = each_record_year(archive, [], [])
        if metric:
            return metric_values(metric, traces)[0]
        days = traces.days(traces.flows[name], range(SLOTS))[0]
        return np.nansum(days, axis=1) / np.maximum((~np.isnan(days)).sum(1), 1)
