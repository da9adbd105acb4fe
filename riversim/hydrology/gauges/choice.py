"""Chooses one series. Where the file leaves a real choice, the user makes it."""

import re

from riversim.errors import InputError, suggest
from riversim.hydrology.gauges.flow_units import words
from riversim.hydrology.gauges.series import Series
from riversim.tables import Table
from riversim.tables.cells import column_name, loose_name
from riversim.tables.options import how_to_set

_NOUNS = {"flow": "discharge", "volume": "storage"}
_PLAIN_NAMES = {"flow", "discharge", "q", "streamflow", "storage"}


def choose_series(table: Table, found: list[Series], *, column: str | None, site: str | None, quantity: str) -> Series:
    """The series that `column` and `site` name, or else the only one that measures the quantity."""
    if not found:
        raise table.error(None, None, "there are dates, but no column of values", "Add a column of flows.")
    at_site = found if site is None else _at_site(table, found, str(site))
    named = at_site if column is None else _named(table, at_site, str(column), quantity)
    best = _likeliest(named, quantity, asked_for=column is not None)
    if not best:
        raise _nothing_suits(table, named, site, quantity)
    if len(sites := list(dict.fromkeys(series.site for series in best))) > 1 and _has_site_column(best):
        raise table.error(
            None,
            None,
            f"{len(sites)} sites have {_NOUNS[quantity]}: {_listing(sites)}",
            f"Choose one with {how_to_set('site', sites[0])}.",
        )
    if len(best) > 1:
        problem = f"{len(best)} columns could be the {_NOUNS[quantity]}: {_listing([each.label for each in best])}"
        raise table.error(None, None, problem, f"Choose one with {how_to_set('column', best[0].label)}.")
    _note_choice(table, best[0], at_site, column)
    return best[0]


def _has_site_column(best: list[Series]) -> bool:
    """Whether the sites are in rows. Hydromet's are in column names, where `--column` settles everything at once."""
    return len({id(series.rows) for series in best}) > 1


def _listing(names: list) -> str:
    return ", ".join(f"'{name}'" for name in names[:25]) + (", …" if len(names) > 25 else "")


def _site_key(site: str) -> str:
    """`USGS-01491000` and a spreadsheet's `1491000` are the same site."""
    return loose_name(re.sub(r"^usgs[-: ]*|\.0$", "", site.strip().lower())).lstrip("0")


def _at_site(table: Table, found: list[Series], site: str) -> list[Series]:
    key = _site_key(site)
    matching = [series for series in found if series.site and _site_key(series.site) == key]
    matching = matching or [
        series for series in found if not series.site and key in map(_site_key, words(series.description))
    ]
    sites = [name for name in dict.fromkeys(series.site for series in found) if name]
    if sites and not matching:
        raise table.error(None, None, f"there is no site '{site}'", suggest(site, sites))
    if not matching:
        table.note(f"The table has no column of sites, so it could not be checked that this is site {site}.")
    return matching or found


def _named(table: Table, found: list[Series], column: str, quantity: str) -> list[Series]:
    """By the whole name if possible, and otherwise by its words: `release` finds `release_m3s`."""
    asked = set(words(column))
    tests = (
        lambda series: column_name(series.label) == column_name(column),
        lambda series: loose_name(column) in map(loose_name, (table.headings[series.column], series.label)),
        lambda series: bool(asked) and asked <= set(words(series.description)),
        lambda series: asked <= _PLAIN_NAMES and series.meaning.certain and series.meaning.quantity == quantity,
    )
    for test in tests:
        if matching := list(filter(test, found)):
            return matching
    labels = dict.fromkeys(series.label for series in found if not series.empty)
    raise InputError(
        f"there is no column '{column}'", file=table.path, line=table.header_line, mend=suggest(column, labels)
    )


def _likeliest(found: list[Series], quantity: str, *, asked_for: bool) -> list[Series]:
    """Means of the quantity come first, then its extremes, then columns whose names say nothing."""
    usable = [series for series in found if not series.empty]
    right = [series for series in usable if series.meaning.quantity == quantity]
    unknown = [series for series in usable if series.meaning.quantity == "unknown"]
    means = [series for series in right if not series.meaning.extreme]
    if len(unknown) > 1 and len(means) == 1 and not _plainly_named(means[0]):  # a model's nodes, one called `outflow`
        return means + unknown
    if not right and (values := [series for series in unknown if series.column == "value"]):
        return values
    if means or right or unknown:
        return means or right + unknown
    volumes = [each for each in usable if each.meaning.quantity == "volume" and not _is_storage(each)]
    return [series for series in usable if not series.meaning.certain] if asked_for else volumes


def _plainly_named(series: Series) -> bool:
    meaning = series.meaning
    return bool(meaning.unit or meaning.usual_unit or _PLAIN_NAMES.intersection(words(series.label)))


def _is_storage(series: Series) -> bool:
    """A bare volume, such as `acre_feet`, may be each day's flow. Hydromet's `PAL AF` is not."""
    coded = series.meaning.certain or re.fullmatch(r"[A-Z]{3,4} AF|[a-z]{3}_af", series.label)
    return bool(coded or re.search("storage|content", series.description, re.IGNORECASE))


def refuse_storage_as_flow(table: Table, series: Series, quantity: str) -> None:
    """Storage in acre-feet would convert without complaint, as if it were acre-feet a day."""
    if quantity == "flow" and series.meaning.quantity == "volume" and _is_storage(series):
        mend = "Choose a column of flows. If this is one, rename it, as in `release_af`."
        raise table.error(None, series.column, "this is a reservoir's storage, not a flow", mend)


def _nothing_suits(table: Table, found: list[Series], site: str | None, quantity: str) -> InputError:
    noun, where = _NOUNS[quantity], f" at site {site}" if site else ""
    blank = [series for series in found if series.empty and (series.meaning.quantity == quantity or len(found) == 1)]
    if blank and (site is None or len(found) == 1):
        return table.error(None, blank[0].column, f"there are no numbers{where}", "Choose another column or file.")
    held = [
        f"{each.label} ({each.meaning.unit})" if each.meaning.unit else each.label for each in found if not each.empty
    ]
    mend = f"If one of them is the {noun}, name it with {how_to_set('column', 'NAME')}."
    if all(series.meaning.certain for series in found if not series.empty):
        mend = f"Use a series that measures {noun}" + (": the USGS calls it 00060." if quantity == "flow" else ".")
    only = f", only {_listing(list(dict.fromkeys(held)))}" if held else ""
    return table.error(None, None, f"there is no {noun}{where}{only}", mend)


def _note_choice(table: Table, chosen: Series, found: list[Series], column: str | None) -> None:
    others = [each for each in found if each is not chosen and not each.empty]
    doubtful = [each.label for each in others if each.meaning.quantity in ("unknown", chosen.meaning.quantity)]
    if column is None and doubtful:
        table.note(f"'{chosen.label}' was read, and not {_listing(doubtful)}. To change that, give --column.")
    if chosen.site and any(each.site != chosen.site and each.rows is not chosen.rows for each in others):
        table.note(f"The file has other sites; {chosen.site} was read.")
    if chosen.meaning.extreme and chosen.meaning.certain and re.search(r"\d{5}", chosen.description):
        table.note(f"'{chosen.label}' is each day's maximum or minimum, not its mean.")
