"""The finding of a comparison, and the reasons to doubt it, in sentences and in the study's units."""

from itertools import islice

from riversim.decisions.assumptions import reliance_sentence
from riversim.decisions.evidence import Evidence
from riversim.decisions.extrapolation import extrapolation_warnings
from riversim.decisions.goals import last_year
from riversim.decisions.results import Results, evidence_of
from riversim.decisions.warnings import ranking_warnings, setup_warnings, stock_warnings
from riversim.decisions.water_cost import water_cost, water_differs
from riversim.study.display import FEW_REPLICATES, labels, listed, number, quoted
from riversim.study.schema import StudySpec

_OF_A_KIND = 2  # cautions, so that no kind crowds out the others
_LITTLE = 0.05  # of the baseline's storage
_PRICES = (("harvest", "yield"), ("cost",), ("storage",), ("irrigation_shortfall",))


def finding(results: Results) -> list[str]:
    """Two or three sentences on the leading measure: the difference from the baseline, how sure it is, and its cost."""
    evidence = evidence_of(results)
    contender = leading_contender(evidence)
    if contender is None:
        sentences = [_level(evidence), _no_contest(evidence), _goal(evidence, None)]
    else:
        third = _goal(evidence, contender) or _thriftier(evidence, contender)
        sentences = [_difference(evidence, contender), _chance_and_cost(evidence, contender), third]
    return [sentence for sentence in sentences if sentence]


def cautions(results: Results, *, quick: bool = False) -> list[str]:
    """What must stand beside the finding; `Results.warnings` has more. `quick` skips what needs another run."""
    evidence = evidence_of(results)
    found = [
        *islice(stock_warnings(evidence), _OF_A_KIND),
        *islice(extrapolation_warnings(evidence.spec, results.extrapolation), _OF_A_KIND),
        evidence.decision.sentence if evidence.decision else None,
        *ranking_warnings(evidence, [evidence.lead]),
        reliance_sentence(evidence, quick=quick),
        *islice(setup_warnings(evidence.spec), _OF_A_KIND),
    ]
    return list(dict.fromkeys(filter(None, found)))


def interval_note(results: Results) -> str:
    """What the intervals are, and are not."""
    evidence = evidence_of(results)
    count, when, sources = evidence.spec.replicates, evidence.averaged(evidence.lead), evidence.sources_of_chance
    if not evidence.has_intervals:
        doubt = "That does not make them certain: they are only as good as the model and its parameters."
        doubt = f"Other futures would differ in {_each(sources)}." if evidence.is_random else doubt
        return f"Figures are for the measure {when}. They have no intervals, as {_why_no_interval(evidence)}. {doubt}"
    rough = ", which is rough with so few" * (count < FEW_REPLICATES)
    differ = f"Futures differ in {_each(sources)}. " if sources else ""
    single = "is not the range of single years, and " * when.startswith("averaged")
    return (
        f"An interval holds the middle 90% of {count:,} simulated futures, {'each ' * bool(single)}{when}{rough}. "
        f"{differ}An interval {single}leaves out errors in the model and in values with no range."
    )


def _why_no_interval(evidence: Evidence) -> str:
    if evidence.is_random:
        return "only one future was simulated"
    return "every future gave the same result" if evidence.sources_of_chance else "no chance enters this study"


def _each(phrases: list[str]) -> str:
    """A list of phrases that hold "and" themselves."""
    return ", and in ".join(filter(None, [", in ".join(phrases[:-1]), phrases[-1]]))


def leading_contender(evidence: Evidence) -> str | None:
    """The best alternative on the leading measure, among those that differ from the baseline."""
    order = evidence.ranking(evidence.lead)
    return next((name for name in order if not evidence.contrast(name, evidence.lead).is_zero), None)


def goal_in_words(evidence: Evidence, name: str) -> str:
    """Such as "Adults at least 5,000 fish by 2040"."""
    spec = evidence.spec
    goal = spec.goals[name]
    scale, (key,) = evidence.scales[goal.measure], goal.given("at_least", "at_most", "above", "below")
    value = getattr(goal, key) * scale.factor
    level = scale.with_unit(f"{value:.6g}".replace("-", "−") if 1e-4 < abs(value) < 1e3 else number(value))
    held = f"for {goal.for_years} years running" if goal.for_years > 1 else "in some year"
    return f"{scale.label} {key.replace('_', ' ')} {level} {held} by {_deadline(spec, name)}"


def goal_chance(evidence: Evidence, alternative: str, goal: str) -> float:
    spec = evidence.spec
    return float(evidence.goal_chances[alternative, goal][last_year(spec.goals[goal], spec.run_years)])


def relative_change(evidence: Evidence, alternative: str, measure: str) -> str:
    """The difference as a share of the baseline's mean; empty where that has no meaning."""
    base, quantity = evidence.mean(evidence.baseline, measure), evidence.spec.measures[measure].quantity
    if base < 1e-6 or quantity == "index" or evidence.scales[measure].unit.startswith("%"):
        return ""
    change = 100 * evidence.contrast(alternative, measure).mean / base
    return (
        f"{number(change, digits=3 if abs(change) >= 99.5 else 2, signed=True)}%" if 0.01 <= abs(change) < 1e4 else ""
    )


def _deadline(spec: StudySpec, goal: str) -> str:
    year = spec.start_year + last_year(spec.goals[goal], spec.run_years)
    return str(year) if year > 1000 else f"year {year}"


def _mean(evidence: Evidence, alternative: str) -> str:
    scale = evidence.scales[evidence.lead]
    return scale.with_unit(scale.mean(evidence.mean(alternative, evidence.lead)))


def _interval(evidence: Evidence, measure: str, low: float, high: float, *, signed: bool = False) -> str:
    span = evidence.scales[measure].span(low, high, signed=signed)
    return f"90% interval {span}" if evidence.has_intervals and low != high else ""


def _aside(*parts: str) -> str:
    return f" ({'; '.join(filter(None, parts))})" if any(parts) else ""


def _level(evidence: Evidence) -> str:
    _, low, _, high = evidence.spread(evidence.baseline, evidence.lead)
    whose = evidence.named(evidence.baseline) if len(evidence.outcomes) == 1 else "every alternative"
    return (
        f"{evidence.scales[evidence.lead].label}, {evidence.averaged(evidence.lead)}: "
        f"{_mean(evidence, evidence.baseline)} under {whose}{_aside(_interval(evidence, evidence.lead, low, high))}."
    )


def _no_contest(evidence: Evidence) -> str:
    if len(evidence.outcomes) == 1:
        return "The study has one alternative, so nothing is compared."
    differing = [
        quoted(scale.label)
        for measure, scale in evidence.scales.items()
        if not all(evidence.contrast(name, measure).is_zero for name in evidence.outcomes)
    ]
    text = "No alternative differs from the baseline on " + ("this measure" if differing else "any measure")
    text += f"; they do differ on {listed(differing)}" if differing else ""
    costs = {name: water_cost(evidence, name) for name in evidence.outcomes}
    thirsty = max(costs, key=lambda name: (not costs[name].is_nil, costs[name].net))
    return text + ("." if costs[thirsty].is_nil else f", and {evidence.named(thirsty)} {costs[thirsty].clause}.")


def _gap(evidence: Evidence, alternative: str) -> tuple[str, str]:
    """Such as "120 more fish", and "(+5%; 90% interval +40 to +200)"."""
    lead, scale = evidence.lead, evidence.scales[evidence.lead]
    contrast = evidence.contrast(alternative, lead)
    amount = scale.text(abs(contrast.mean))
    if scale.unit in ("fish", "eggs", "days", "hours"):
        size = f"{amount} {'more' if contrast.mean >= 0 else 'fewer'} {scale.unit}"
    else:
        size = f"{scale.with_unit(amount, difference=True)} {'more' if contrast.mean >= 0 else 'less'}"
    interval = _interval(evidence, lead, contrast.low, contrast.high, signed=True)
    return size, _aside(relative_change(evidence, alternative, lead), interval)


def _difference(evidence: Evidence, contender: str) -> str:
    lead, baseline = evidence.lead, evidence.baseline
    label, (size, aside) = evidence.scales[lead].label, _gap(evidence, contender)
    base = f"the baseline, {evidence.named(baseline)}"
    best = "highest" if evidence.sign(lead) > 0 else "lowest"
    if evidence.sign(lead) * evidence.contrast(contender, lead).mean <= 0:
        level = [name for name in evidence.outcomes if name != baseline and evidence.contrast(name, lead).is_zero]
        which = "" if len(evidence.outcomes) == 2 else f"the nearest{' that differs' if level else ''}, "
        return (
            f"{label}: {base}, is {'equal ' if level else ''}{best}, at {_mean(evidence, baseline)} on average; "
            f"{which}{evidence.named(contender)}{',' if which else ''} gives {size}{aside}."
        )
    twins = [
        name for name in evidence.outcomes if name != contender and evidence.contrast(name, lead, contender).is_zero
    ]
    tie = f", level with {listed([evidence.named(name) for name in twins], 2)}" if twins else ""
    return (
        f"{label}: {evidence.named(contender)} is {best}{tie}, at {_mean(evidence, contender)} on average, "
        f"which is {size} than {base}{aside}."
    )


def _how_often(evidence: Evidence, alternative: str) -> str:
    """To follow "it"; empty if there is no spread of futures."""
    contrast = evidence.contrast(alternative, evidence.lead)
    if not evidence.has_intervals:
        return ""
    better = contrast.higher if evidence.sign(evidence.lead) > 0 else contrast.lower
    level, of = 1 - contrast.higher - contrast.lower, " of" * (evidence.spec.replicates >= FEW_REPLICATES)
    text = f"beats the baseline in {evidence.chance(better)}{of} simulated futures"
    worse = contrast.higher + contrast.lower - better
    ties = f"it ties in {evidence.chance(level)} and loses in {evidence.chance(worse)}" if level > 0.005 else ""
    return text + _aside(ties, "the mean difference is within the Monte Carlo error" if contrast.is_unsettled else "")


def price_measures(evidence: Evidence) -> list[str]:
    """The measures of harvest, money and stored water, other than the leading one: the first of each kind."""
    plain = {name: one for name, one in evidence.spec.measures.items() if not one.over and name != evidence.lead}
    firsts = (next((name for name, one in plain.items() if one.quantity in kind), None) for kind in _PRICES)
    return [name for name in firsts if name]


def _prices(evidence: Evidence, alternative: str) -> list[str]:
    found = []
    for name in price_measures(evidence):
        contrast, scale = evidence.contrast(alternative, name), evidence.scales[name]
        if not contrast.is_zero and not (contrast.is_unsettled and evidence.has_intervals):
            change = f"{'raises' if contrast.mean > 0 else 'lowers'} {quoted(scale.label)}"
            size = scale.with_unit(scale.text(abs(contrast.mean)))
            size += "" if evidence.spec.measures[name].quantity == "storage" else " a year"
            found.append(f"{change} by {size}{_aside(relative_change(evidence, alternative, name))}")
    return found


def _chance_and_cost(evidence: Evidence, contender: str) -> str:
    water = water_cost(evidence, contender).clause if water_differs(evidence) else ""
    clauses = list(filter(None, [_how_often(evidence, contender), water, *_prices(evidence, contender)[:2]]))
    it = (
        "It"
        if evidence.sign(evidence.lead) * evidence.contrast(contender, evidence.lead).mean > 0
        else "That alternative"
    )
    text = f"{it} {', '.join(clauses[:-1])}{', and ' * (len(clauses) > 1)}{clauses[-1]}" if clauses else ""
    if evidence.has_intervals:
        return f"{text}."
    why = _why_no_interval(evidence)
    return f"{text}; {why}, so there is no interval." if text else f"There is no interval, as {why}."


def _thriftier(evidence: Evidence, contender: str) -> str | None:
    """Where the best alternative costs water: the best of those that cost none, or little of the storage."""
    lead, stored = evidence.lead, evidence.spec.river.reservoir is not None
    storage = next((one for one in price_measures(evidence) if evidence.spec.measures[one].quantity == "storage"), None)
    if stored and storage is None:
        return None

    def is_costly(name: str) -> bool:
        if storage:
            return evidence.mean(name, storage) < (1 - _LITTLE) * evidence.mean(evidence.baseline, storage)
        return water_cost(evidence, name).takes_more

    gains = [name for name in evidence.ranking(lead) if evidence.sign(lead) * evidence.contrast(name, lead).mean > 0]
    best = next((name for name in gains if not is_costly(name)), contender)
    if best == contender:
        return None
    (size, aside), cost = _gap(evidence, best), water_cost(evidence, best)
    how = " and ".join(filter(None, [_how_often(evidence, best), "" if stored or cost.is_nil else cost.clause]))
    limit = f"at most {_LITTLE:.0%} less {quoted(evidence.scales[storage].label)}" if storage else "no extra water"
    return f"With {limit}, the best is {evidence.named(best)}: {size}{aside}{'; it ' * bool(how)}{how}."


def _goal(evidence: Evidence, contender: str | None) -> str | None:
    """On the first goal."""
    goal = next(iter(evidence.spec.goals), None)
    if goal is None:
        return None
    name = quoted(
        labels(evidence.spec.goals)[goal] if evidence.spec.goals[goal].label else goal_in_words(evidence, goal)
    )
    chances = {one: goal_chance(evidence, one, goal) for one in evidence.outcomes}
    if not evidence.has_intervals:
        met = [evidence.named(one) for one, share in chances.items() if share >= 0.5]
        if len(chances) == 1:
            return f"{name} {'comes' if met else 'does not come'} about."
        which = "every alternative" if len(met) == len(chances) else listed(met) or "no alternative"
        return f"{name} comes about under {which}."
    texts = {one: evidence.chance(share) for one, share in chances.items()}
    if len(set(texts.values())) == 1:
        return f"The chance of {name} is {texts[evidence.baseline]}{' under every alternative' * (len(texts) > 1)}."
    others = sorted((one for one in chances if one != evidence.baseline), key=chances.__getitem__)
    if contender and texts[contender] != texts[evidence.baseline]:
        rest = f"{texts[contender]} under {evidence.named(contender)}"
    else:
        rest = " to ".join(dict.fromkeys((texts[others[0]], texts[others[-1]]))) + " under the others"
    return f"The chance of {name} is {texts[evidence.baseline]} under the baseline, and {rest}."
