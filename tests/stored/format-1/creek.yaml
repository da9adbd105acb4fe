format: 1
title: Winter flow and a length limit
units: us                                 # for the report and the terminal; CSV files are always metric
river:                                    # or the path of a river file
  name: Example Creek
  seasons: {summer: 07-01, winter: 11-01, spring: 04-01}
  sections:
    canyon: {length: 4 km}
    flats: {length: 2.5 mi}
  flows:
    dam: {constant: 450 cfs}              # or {file: dam.csv, unit: cfs}
  flow_metrics:
    late_winter: {flow: dam, statistic: mean, from: 01-15, to: 03-31}
  species:
    rainbow:
      max_age: 8
      growth: {l_inf: 20 in, k: 0.3, t0: -0.3, cv: 0.1}
      maturity: {age: 2}
      spawning: {season: spring, female_fraction: 0.5, fecundity: {a: 5.6e-4, b: 2.51}}
      recruitment: {season: summer, alpha: 0.2, beta: 1.0e-6, sd: 0.3, shares: {canyon: 0.3, flats: 0.7}}
      survival:
        - annual: {value: 0.55, range: [0.45, 0.65], basis: assumed, source: A neighbouring river}
        - {ages: 0, season: winter, section: flats, seasonal: 0.07}
      capacity:
        - ages: 0
          season: winter
          section: canyon
          fish: 10800
          effects: [{metric: late_winter, power: 2.1, reference: 700 cfs, fitted_range: [600 cfs, 800 cfs]}]
      movement:
        - {ages: 0, season: summer, from: flats, to: {canyon: 0.01}}
start_year: 2025
management:                               # in force unless an alternative replaces the key
  fishing:
    - {catch_rate: 0.5, hooking_mortality: 0.05, vulnerability: {length_50: 8 in, length_95: 10 in}}
alternatives:                             # the first is the baseline
  current: {}
  minimum:
    regulations: [{min_length: 14 in}]
  more_water:
    release: [{flow: dam, from: 01-15, to: 03-31, at_least: 600 cfs}]
measures:                                 # the first leads the report
  adults: {quantity: abundance, ages: 2+}
  kept: {quantity: harvest}
goals:
  recovery: {measure: adults, at_least: 8000, by: 2040}
