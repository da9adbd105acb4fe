"""Studies that use the engine's features at random."""

import numpy as np

SEASONS = {"spring": "04-01", "summer": "06-20", "autumn": "10-01", "winter": "12-05"}


class RandomStudy:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)
        self.seasons = list(SEASONS)[: self.random.integers(1, 5)]
        self.sections = list("abcdef")[: self.random.integers(1, 7)]
        self.species = ["x", "y", "z"][: self.random.integers(1, 4)]
        self.spawning_season = self.pick(self.seasons)

    def number(self, low, high):
        return float(self.random.uniform(low, high))

    def pick(self, options):
        return options[self.random.integers(len(options))]

    def maybe(self, chance=0.5, **keys):
        return keys if self.random.random() < chance else {}

    def some(self, make, most=2):
        return [make() for _ in range(self.random.integers(most + 1))]

    def uncertain(self, low, high):
        return (
            {"value": (low + high) / 2, "range": [low, high]} if self.random.random() < 0.15 else self.number(low, high)
        )

    def where(self):
        return self.maybe(section=self.pick(self.sections)) | self.maybe(season=self.pick(self.seasons))

    def ages(self):
        return self.maybe(ages=self.pick([0, "1+", "1-2"]))

    def effects(self):
        curve = self.pick([{"power": self.uncertain(0.2, 1), "reference": 10}, {"table": [[5, 0.5], [15, 1.2]]}])
        return self.maybe(0.3, effects=[{"metric": "flow", "fitted_range": [8, 12], "outside_range": "hold"} | curve])

    def when(self):
        condition = {"measure": self.pick(["fish", "length"]), self.pick(["below", "above"]): self.number(100, 900)}
        details = self.maybe(delay=2) | self.maybe(error_cv=1.0) | self.maybe(permanent=True)
        return self.maybe(0.2, years="2003+") | self.maybe(0.2, when=condition | details)

    def one_species(self, name):
        others = [other for other in self.species if other != name]
        other = self.pick(others) if others else None
        curve = self.pick([{"form": "beverton_holt"}, {"form": "ricker"}]) | {
            "alpha": self.uncertain(0.01, 0.02),
            "beta": 1e-5,
        }
        curve |= self.maybe(bool(others) / 2, competition={other: self.number(0, 1)})
        curve = self.pick(
            [curve, curve, {"fixed": self.uncertain(50, 900)}, {"steepness": 0.7, "unfished_recruits": 500}]
        )
        growth = {"l_inf": self.uncertain(400, 600), "k": 0.35, "t0": -0.4} | self.maybe(
            cv=0.1, groups=self.pick([1, 2])
        )
        spawning = {"season": self.spawning_season, "female_fraction": 0.5, "fecundity": {"a": 1e-3, "b": 2.4}}
        spawning |= self.maybe(mortality=self.uncertain(0.1, 0.4)) | self.maybe(
            bool(others) / 2, hybridisation={"with": other, "rate": 0.3}
        )
        if len(self.sections) > 1:
            spawning["runs"] = [{"from": "a", "to": {"b": self.uncertain(0.2, 0.6)}}]

        def capacity():
            sharing = self.maybe(bool(others) / 2, **{self.pick(["competition", "shared_with"]): {other: 0.5}})
            form = {"form": self.pick(["ceiling", "beverton_holt"]), "fish": self.uncertain(200, 2000)}
            return form | self.where() | self.ages() | self.effects() | sharing | self.maybe(sd=0.2)

        def move():
            goals = {goal: self.uncertain(0.01, 0.15) for goal in [*self.sections, "out"] if self.random.random() < 0.6}
            return {"to": goals} | self.maybe(**{"from": self.pick(self.sections)}) | self.ages()

        return {
            "max_age": int(self.random.integers(2, 6)),
            "plus_group": self.pick([True, False]),
            "growth": growth | self.maybe(seasonal={"amplitude": 0.6, "peak": "07-15"}),
            "weight": {"a": 1e-5, "b": 3},
            "maturity": self.pick([{"age": 2}, {"length_50": 220, "length_95": 280}]),
            "spawning": spawning,
            "recruitment": {"season": self.pick(self.seasons)}
            | curve
            | self.effects()
            | self.maybe(sd=0.4, autocorrelation=0.5)
            | self.maybe(where_spawned=True),
            "survival": [
                {"annual": self.uncertain(0.5, 0.8)},
                *self.some(lambda: {"annual": 0.6} | self.where() | self.ages() | self.effects() | self.maybe(sd=0.1)),
            ],
            "capacity": self.some(capacity),
            "movement": self.some(move),
        }

    def fishing(self):
        rate = self.pick(
            [{"catch_rate": self.uncertain(0.2, 1)}, {"exploitation": 0.15}, {"effort": 600, "catchability": 1e-3}]
        )
        anglers = {"hooking_mortality": 0.1, "voluntary_release": self.uncertain(0.1, 0.4), "noncompliance": 0.05}
        details = self.maybe(vulnerability={"length_50": 180, "length_95": 240}) | self.maybe(0.3, effort_response=0.7)
        return (
            rate
            | anglers
            | details
            | self.maybe(dispersion=self.uncertain(0.5, 3))
            | self.maybe(0.3, species=self.pick(self.species))
        )

    def regulation(self):
        limit = self.pick(
            [
                {"min_length": self.uncertain(200, 280)},
                {"protected_slot": [300, 350], "bag": 3},
                {"bag": 4, "bag_over": {"length": 330, "bag": 1}},
                {"bag": 2, "species": self.pick(self.species)},
                {"closed": True, "section": "a"},
            ]
        )
        return self.where() | limit | self.when()

    def management(self):
        weir = {"section": "b", "efficiency": 0.6, "fate": self.pick(["removed", "turned_back"])}
        return {
            "fishing": self.some(self.fishing),
            "regulations": self.some(self.regulation),
            "stocking": self.some(
                lambda: {"age": 1, "number": self.uncertain(20, 200), "cost": 2} | self.where() | self.when(), 1
            ),
            "removals": self.some(lambda: {"number": 50, "cost": 1} | self.where() | self.maybe(min_length=250), 1),
            "weirs": self.some(
                lambda: weir | self.effects() | self.maybe(sd=0.1) | self.when(), int(len(self.sections) > 1)
            ),
        }

    def data(self):
        quantities = [
            "harvest",
            "catch",
            "yield",
            "release_deaths",
            "natural_deaths",
            "emigrants",
            "recruits",
            "stocked",
        ]
        quantities += ["removed", "eggs", "spawners", "biomass", "production", "qsd", "cost", "spr"]
        return {
            "format": 1,
            "river": {
                "seasons": {name: SEASONS[name] for name in self.seasons},
                "sections": {name: {} for name in self.sections},
                "flow_metrics": {"flow": {"file": "flow.csv", "from": "11-01"}},
                "species": {name: self.one_species(name) for name in self.species},
            },
            "start_year": 2001,
            "years": 6,
            "replicates": 35,
            "whole_fish": self.random.random() < 0.3,
            "management": self.management(),
            "alternatives": {"same": {}, "other": self.management()},
            "measures": {"fish": {"quantity": "abundance"}, "length": {"quantity": "mean_length"}}
            | {name: {"quantity": name} for name in quantities},
        }


def write_metric(folder):
    (folder / "flow.csv").write_text("year,flow\n" + "".join(f"{1990 + n},{4 + n * 7 % 13}\n" for n in range(13)))
