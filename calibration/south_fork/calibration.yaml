# High 2008 is High, Schrader, Garren and Fredericks, Idaho Fish and Game report 08-134.
format: 1
title: South Fork Snake River, measured years only
description: >-
  Three trout species at Conant, 1986 to 2007, under the recorded flows, regulations and weirs.
  Yearling numbers that the report filled in by cohort analysis are left out.
river: ../../scenarios/rivers/south_fork.yaml
start_year: 1984                  # so that the year classes seen in 1986 have their own strengths
years: 24
seed: 1
starts: 2
draws: 400

initial:                          # fry, then ages 1 to 3; the last stands for all older fish
  - {species: cutthroat, section: conant, numbers: [10000, 3000, 3000, 3000]}
  - {species: rainbow, section: conant, numbers: [200, 60, 60, 60]}
  - {species: brown, section: conant, numbers: [2000, 500, 500, 500]}

management:
  fishing:
    - section: conant
      ages: 1+
      season: [summer, autumn]
      catch_rate: 1.5
      voluntary_release: 0.85
      hooking_mortality: 0.05
      catch_per_trip: 4
      dispersion: 1
      vulnerability: {length_50: 200 mm, length_95: 260 mm}
      basis: assumed
      source: High 2008 has no creel figures. About one capture a fish a year, mostly on flies and mostly released
    - section: conant
      ages: 1+
      season: [winter, spring]
      catch_rate: 0.4
      voluntary_release: 0.85
      hooking_mortality: 0.05
      catch_per_trip: 4
      dispersion: 1
      vulnerability: {length_50: 200 mm, length_95: 260 mm}
      basis: assumed
      source: Fewer anglers fish before June
    - species: rainbow
      section: conant
      ages: 1+
      years: 2004+
      exploitation: {value: 0.17, basis: measured, source: "The mean of 20.6% in 2005 and 13.4% in 2007, High 2008"}
      voluntary_release: 0.7
      hooking_mortality: 0.05
      vulnerability: {length_50: 200 mm, length_95: 260 mm}
      basis: assumed
      source: About as many captures as of the other species

  # High 2008, appendix A, for the reach from the Heise cable to Irwin. Hybrids came under the cutthroat rules from
  # 1985 to 1999; here they follow the rainbow rules. The season of late May to 30 November is taken as June to December.
  regulations:
    - {years: 1983-1991, bag: 6}
    - {years: 1983-1989, bag_over: {length: 16 in, bag: 2}}
    - {years: 1984-1989, species: cutthroat, bag: 2, protected_slot: [10 in, 16 in]}
    - {years: 1990-1991, species: cutthroat, bag: 2, protected_slot: [8 in, 16 in]}
    - {years: 1992-1998, bag: 2, protected_slot: [8 in, 16 in]}
    - {years: 1999-2003, bag: 6}
    - {years: 1999, species: [cutthroat, brown], bag: 2, protected_slot: [8 in, 16 in]}
    - {years: 2000-2003, species: [cutthroat, brown], bag: 2, min_length: 16 in}
    - {years: 1983-2003, season: [winter, spring], closed: true}
    - {years: 2004+, species: cutthroat, catch_and_release: true}
    - {years: 2004+, species: brown, bag: 2, min_length: 16 in}

  # Nine in ten of the rainbow trapped were in Palisades Creek, so its weir stands for all four (weirs.csv).
  weirs:
    - {species: rainbow, years: 2001, efficiency: 0.1, basis: measured, source: "High 2008, table 3"}
    - {species: rainbow, years: 2002, efficiency: 0.3, basis: assumed, source: Not estimated; the same panels as in 2003}
    - {species: rainbow, years: 2003, efficiency: 0.34, basis: measured, source: "The middle of 21 to 47%, High 2008"}
    - {species: rainbow, years: 2004, efficiency: 0.1, basis: assumed, source: Only the Pine Creek weir was run}
    - {species: rainbow, years: 2005, efficiency: 0.9, basis: measured, source: "High 2008, table 3"}
    - {species: rainbow, years: 2006, efficiency: 0.13, basis: measured, source: "High 2008, table 3"}
    - {species: rainbow, years: 2007, efficiency: 0.1, basis: assumed, source: The weir started after most rainbow had run}

leave_out: {method: cohort_analysis}

observations:
  - file: autumn_abundance.csv
    label: October estimates at Conant
    columns: {half_width95: ci95_half_width}
    quantity: abundance
    season: autumn
    only: {section: conant}
    cv: 0.5                       # assumed, for the cohort-analysis rows, which have no interval
    extra_error: {by: species}
  - file: size_structure.csv
    label: Mean length of the catch
    columns: {estimate: mean_length_mm}
    quantity: mean_length
    season: autumn
    ages: 1+
    only: {section: conant}
    cv: 0.02
    catchability: {median: 1, cv: 0.1}    # growth is assumed, and electrofishing favours large fish

parameters:
  # Flow. Every prior is centred on no effect; a power of 0.75 is a fivefold change over the recorded ratios.
  ratio_on_cutthroat:
    {paths: [species.cutthroat.recruitment.effects.0.power], label: Flow ratio on cutthroat fry, mean: 0, sd: 0.75}
  ratio_on_rainbow:
    {paths: [species.rainbow.recruitment.effects.0.power], label: Flow ratio on rainbow fry, mean: 0, sd: 0.75}
  tributary_flow_on_cutthroat:
    {paths: [species.cutthroat.recruitment.effects.1.power], label: Tributary flow on cutthroat fry, mean: 0, sd: 0.75}
  winter_flow_on_survival:
    paths:
      - species.cutthroat.survival.2.effects.0.power
      - species.rainbow.survival.2.effects.0.power
      - species.brown.survival.1.effects.0.power
    label: Winter flow on first-winter survival
    mean: 0
    sd: 0.5

  # How the species meet
  species.cutthroat.spawning.hybridisation.rate: {label: Rate of hybridisation, mean: 0.5, sd: 0.3, bounds: [0, 1]}
  species.cutthroat.spawning.runs.0.to.tributaries:
    {label: Share of cutthroat that spawn in the creeks, mean: 0.65, sd: 0.1, bounds: [0.5, 0.9]}
  species.rainbow.spawning.runs.0.to.tributaries:
    {label: Share of rainbow that spawn in the creeks, median: 0.12, cv: 0.6, bounds: [0.01, 0.5]}
  species.cutthroat.recruitment.competition.rainbow: {label: Crowding of cutthroat by rainbow, median: 0.5, cv: 1}
  species.rainbow.recruitment.competition.cutthroat: {label: Crowding of rainbow by cutthroat, median: 0.5, cv: 1}
  crowding_by_brown:
    paths: [species.cutthroat.recruitment.competition.brown, species.rainbow.recruitment.competition.brown]
    label: Crowding by brown trout
    median: 0.3
    cv: 1
  fry_leaving_creeks:
    paths: [species.cutthroat.movement.0.to.conant, species.rainbow.movement.0.to.conant]
    label: Share of creek fry that leave in their first summer
    mean: 0.6
    sd: 0.25
    bounds: [0.05, 1]

  # Each species
  species.cutthroat.recruitment.steepness: {label: Cutthroat steepness, mean: 0.6, sd: 0.15, bounds: [0.25, 0.95]}
  species.rainbow.recruitment.steepness: {label: Rainbow steepness, mean: 0.6, sd: 0.15, bounds: [0.25, 0.95]}
  species.brown.recruitment.steepness: {label: Brown steepness, mean: 0.6, sd: 0.15, bounds: [0.25, 0.95]}
  species.cutthroat.recruitment.unfished_recruits: {label: Cutthroat fry when alone, median: 15000, cv: 1}
  species.rainbow.recruitment.unfished_recruits: {label: Rainbow fry when alone, median: 12000, cv: 1}
  species.brown.recruitment.unfished_recruits: {label: Brown fry when alone, median: 4000, cv: 1}
  species.cutthroat.recruitment.sd: {label: Cutthroat recruitment sd, median: 0.5, cv: 0.4}
  species.rainbow.recruitment.sd: {label: Rainbow recruitment sd, median: 0.5, cv: 0.4}
  species.brown.recruitment.sd: {label: Brown recruitment sd, median: 0.5, cv: 0.4}
  species.cutthroat.survival.0.annual: {label: Cutthroat survival, mean: 0.6, sd: 0.12, bounds: [0.2, 0.9]}
  species.rainbow.survival.0.annual: {label: Rainbow survival, mean: 0.55, sd: 0.12, bounds: [0.2, 0.9]}
  species.brown.survival.0.annual: {label: Brown survival, mean: 0.55, sd: 0.12, bounds: [0.2, 0.9]}

  # The start. Rainbow were 1% of the catch in 1982, and 2% in 1986
  initial.0.numbers.0: {label: Cutthroat fry in 1984, median: 10000, cv: 0.7}
  older_cutthroat:
    paths: [initial.0.numbers.1, initial.0.numbers.2, initial.0.numbers.3]
    label: Cutthroat of each older age in 1984
    median: 3000
    cv: 0.7
  initial.1.numbers.0: {label: Rainbow fry in 1984, median: 200, cv: 1}
  older_rainbow:
    paths: [initial.1.numbers.1, initial.1.numbers.2, initial.1.numbers.3]
    label: Rainbow of each older age in 1984
    median: 60
    cv: 1
  initial.2.numbers.0: {label: Brown fry in 1984, median: 2000, cv: 0.7}
  older_brown:
    paths: [initial.2.numbers.1, initial.2.numbers.2, initial.2.numbers.3]
    label: Brown of each older age in 1984
    median: 500
    cv: 0.7

hindcast: {from: 1998, rolling: true}
