format: 1
title: What Spawn Creek is worth to its river
description: >-
  Cutthroat trout run up Spawn Creek to spawn, and fry leave it in October. What does the river lose if the creek is
  blocked, and gain if its habitat is improved? The fish are few, so each is born, moves and dies by chance.
  The river itself was never surveyed: trust the numbers that the creek sends down more than their effect on the river.
river: rivers/spawn_creek.yaml

start_year: 2025
years: 25
evaluate: 2035-2049               # once the change has worked through
replicates: 2000
seed: 1
whole_fish: true

alternatives:                     # the first is the baseline
  open:
    label: Creek open
  blocked:
    label: Spawning run blocked
    description: A culvert stops fish going up. They spawn in the river, and the creek's own fish still come down.
    weirs:
      - {section: creek, efficiency: 1, fate: turned_back}
  lost:
    label: Run blocked and nursery lost
    description: The run is blocked, and no fry survive in the creek.
    weirs:
      - {section: creek, efficiency: 1, fate: turned_back}
    habitat:
      - {section: creek, capacity: 0}
  improved:
    label: Room for twice the fry
    habitat:
      - {section: creek, capacity: 2}

measures:                         # the first leads the report
  river_adults: {label: Adult cutthroat in the river, quantity: abundance, species: cutthroat, section: river, ages: 2+}
  fry_out: {label: Fry that leave the creek, quantity: emigrants, species: cutthroat, section: creek, ages: 0}
  exported: {label: Young cutthroat sent to the river, quantity: biomass_exported, species: cutthroat, section: creek}
  production: {label: Trout production in the creek, quantity: production, section: creek}
  creek_cutthroat:
    {label: Cutthroat living in the creek, quantity: abundance, species: cutthroat, section: creek, ages: 1+, season: autumn}
  brook: {label: Brook trout, quantity: abundance, species: brook, season: autumn}

goals:
  few_cutthroat: {label: A fall below 50 cutthroat in the creek, measure: creek_cutthroat, below: 50}
  no_brook: {label: Brook trout die out, measure: brook, below: 1, for_years: 2}

hypotheses:                       # has the river room for the creek's fry in winter?
  some_room:
    label: Winter is somewhat crowded
    set: {river.species.cutthroat.capacity.2.form: beverton_holt}
  ample_room:
    label: There is room for all
    set: {river.species.cutthroat.capacity.2.fish: 1000000}
  full:
    label: The river's own fry fill it
    set: {river.species.cutthroat.capacity.2.form: ceiling, river.species.cutthroat.capacity.2.fish: 400}
