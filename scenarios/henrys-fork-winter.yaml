format: 1
title: Winter releases on the Henrys Fork
description: >-
  If water is held back in early winter and released after 15 January, how many more trout survive?
  No day is cut below 7 m³/s, the flow at which young fish left Last Chance a month sooner. The model
  gives early-winter flow no other effect, as the four winters studied showed none.
river: ../calibration/henrys_fork/fitted/river.yaml

start_year: 2025
years: 30
replicates: 2000
seed: 1
hydrology: {sequence: resample}   # or historical, with a start_year from 1965

alternatives:                     # the first is the baseline
  as_operated:
    label: As operated
  moved_late:
    label: Same water, moved to late winter
    release:
      - {flow: dam, from: 01-15, to: 03-31, move: {from: 11-01, to: 01-14, rate: 4 m3/s, leave: 7 m3/s}}
  moved_early:
    label: Same water, moved to early winter
    release:
      - {flow: dam, from: 11-01, to: 01-14, move: {from: 01-15, to: 03-31, rate: 4 m3/s, leave: 7 m3/s}}
  late_floor:
    label: Late-winter floor of 20 m³/s
    release:
      - {flow: dam, from: 01-15, to: 03-31, at_least: 20 m3/s}

measures:                         # the first leads the report
  spring_age0:
    label: Young trout in Box Canyon in spring
    quantity: abundance
    ages: 0
    section: box_canyon
    season: spring
  adults: {label: Adult trout in Box Canyon, quantity: abundance, ages: 2+, section: box_canyon, season: summer}
  late_winter_flow: {label: Late-winter release, quantity: flow_metric, metric: late_winter}
  winter_water: {label: "Water released, November to March", quantity: water_released, from: 11-01, to: 03-31}

hypotheses:                       # what happens outside the 17.1 to 22.8 m³/s of the four winters studied?
  proportional:
    label: Habitat in proportion to flow
    set: {river.species.rainbow.capacity.0.effects.0.outside_range: proportional}
  hold:
    label: No further change
    description: Habitat stays as it was in the driest, or the wettest, winter studied.
    set: {river.species.rainbow.capacity.0.effects.0.outside_range: hold}
  extend:
    label: The fitted curve goes on
    set: {river.species.rainbow.capacity.0.effects.0.outside_range: extend}

sweep:                            # riversim sweep: how much to move, if the future is drier or wetter?
  vary:
    moved:
      label: Flow moved to late winter
      path: alternatives.moved_late.release.0.move.rate
      from: 0 m3/s
      to: 8 m3/s
      steps: 9
    flow: {label: Flow as a multiple of the record's, path: hydrology.scale, from: 0.7, to: 1.3, steps: 7}
  alternatives: [moved_late]

sensitivity:                      # riversim sensitivity: what does the gain from moving water rest on?
  alternative: moved_late
  vary:                           # beside every uncertain parameter of the river
    outside_range:
      label: Habitat outside the flows studied
      path: river.species.rainbow.capacity.0.effects.0.outside_range
      values: [hold, proportional, extend]
