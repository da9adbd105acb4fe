title: Spokane River rainbow trout, 1985 and 1986
format: 1
description: >-
  The study made one count of older fish, one of fry, and four estimates of mortality. They set the rough size of the
  stock and its death rate. The effect of spring flow rests on the single failed year class of 1986.
river: ../../scenarios/rivers/spokane.yaml
start_year: 1980
years: 8
management:
  fishing:
    - exploitation: {value: 0.092, basis: measured, source: "Spokane study, from reward tags"}
      vulnerability: {length_50: 230 mm, length_95: 280 mm, basis: assumed, source: Fish are caught from their third summer}

observations:
  - rows:
      - {year: 1985, estimate: 19029, lower95: 15786, upper95: 22271}
    label: Trout of age 1 and older
    quantity: abundance
    season: autumn
    ages: 1+
    year_is: model
    extra_error: 0.1
  - rows:
      - {year: 1986, estimate: 315, lower95: 158, upper95: 471}
    label: Fry seen along the banks
    quantity: abundance
    season: summer
    ages: 0
    year_is: model
    catchability: {bounds: [0.3, 1]}        # assumed: snorkellers searched 2 m from the bank, and miss some fry
    extra_error: 0.2
  - rows:                                   # no errors are printed; the cv is assumed, and wider than their spread
      - {year: 1985, season: autumn, estimate: 1.35}   # the pooled catch curve
      - {year: 1985, season: spring, estimate: 1.44}   # tags of March 1985
      - {year: 1985, season: summer, estimate: 1.28}   # tags of June 1985
      - {year: 1986, season: summer, estimate: 1.13}   # tags of June 1985 and 1986
    label: Total mortality
    quantity: total_mortality
    ages: 2+
    year_is: model
    cv: 0.2
    extra_error: 0

parameters:
  species.rainbow.recruitment.unfished_recruits: {label: Fry after a steady spring, bounds: [10000, 200000], log: true}
  species.rainbow.recruitment.effects.0.power: {label: Effect of spring flow, bounds: [0, 6]}
  species.rainbow.survival.0.mortality: {label: Natural mortality from age 1, bounds: [0.6, 2]}
  species.rainbow.survival.1.annual: {label: Survival through the first year}
  species.rainbow.recruitment.steepness: {label: Steepness}
  species.rainbow.recruitment.sd: {label: Spread of recruitment}
