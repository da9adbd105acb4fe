"""Rivers of several species and sections, small enough to work out by hand."""

from small_studies import merged

EGGS = 100  # of each mature fish of `plain`
TWO_SECTIONS = {"main": {"length": 4}, "creek": {"length": 1}}
THREE_SEASONS = {"spring": "04-01", "summer": "07-01", "winter": "11-01"}


def plain(**changes):
    """A species without lengths: mature at 1, half survive each year, and a hundredth of the eggs recruit."""
    base = {
        "max_age": 2,
        "maturity": {"age": 1},
        "spawning": {"female_fraction": 0.5, "fecundity": {"a": 2 * EGGS, "b": 0}},
        "recruitment": {"alpha": 0.01, "beta": 0, "where_spawned": True},
        "survival": [{"annual": 0.5}],
    }
    return merged(base, changes)


def community(species, *, sections=None, seasons=None, **top):
    river = {"seasons": seasons or {"year": "01-01"}, "sections": sections or {"main": {}}, "species": species}
    return {"format": 1, "river": river, "start_year": 2001, "years": 2, "replicates": 1} | top


def start(section="main", **numbers):
    """`initial` rules: numbers at age, by species."""
    return [{"species": name, "section": section, "numbers": fish} for name, fish in numbers.items()]


def measure(quantity, species=None, section=None, **keys):
    chosen = {"species": species, "section": section} | keys
    return {"quantity": quantity} | {key: value for key, value in chosen.items() if value is not None}
