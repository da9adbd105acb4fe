format: 1
title: Stocking after weak year classes on the Spokane River
description: >-
  Year classes fail when the river drops between spawning and emergence. A July fry count shows it two years
  before anglers would. Is it enough to stock yearlings only after a low count? Nothing about the hatchery fish
  was measured here, so their survival and cost are assumptions.
units: us
river:
  extends: ../calibration/spokane/fitted/river.yaml   # rivers/spokane.yaml, calibrated
  species:
    hatchery:
      sterile: true
      max_age: 6
      basis: assumed
      source: Like the wild fish, but sterile
      growth: {l_inf: 506.5 mm, k: 0.285, t0: -0.533, cv: 0.1, basis: assumed, source: As wild fish grow}
      recruitment: {season: summer}
      survival:
        - {mortality: {value: 1.5, range: [1.1, 2.2]}, basis: assumed, source: Somewhat above that of wild fish}
      capacity:
        - ages: 1
          season: summer
          fish: {value: 25000, range: [15000, 50000]}
          shared_with: rainbow
          basis: assumed
          source: Wild and hatchery yearlings share room for at least a strong year class, such as that of 1984

start_year: 2025
years: 30
evaluate: 2030+
replicates: 2000
seed: 1
hydrology: {sequence: resample}

management:
  fishing:
    - effort: {value: 3000, basis: assumed, source: Not measured. It sets the scale of catch per hour and per trip}
      catchability:
        value: 9.5e-5
        range: [4.0e-5, 2.0e-4]
        basis: fitted
        source: With this effort and release, gives the 9.2% a year kept in the Spokane study; its extremes are 4% and 19%
      vulnerability:
        length_50: {value: 230 mm, range: [200 mm, 260 mm]}
        length_95: {value: 280 mm, range: [265 mm, 320 mm]}
        basis: assumed
        source: "Spokane study: anglers seldom catch fish before their third summer"
      voluntary_release: {value: 0.4, range: [0.2, 0.6]}
      hooking_mortality: {value: 0.12, range: [0.03, 0.35], source: "Flies and lures kill 3-5%, bait 20-35%, at second hand"}
      hours_per_trip: {value: 4, range: [2, 8]}
      dispersion: {value: 0.7, range: [0.3, 2]}
      basis: assumed
      source: There was no creel survey
  regulations:
    - {bag: 6}

alternatives:                     # the first is the baseline
  no_stocking:
    label: No stocking
  yearly:
    label: Stock every year
    stocking:
      - species: hatchery
        season: summer
        age: 1
        number: 10000
        survival: {value: 0.6, range: [0.3, 0.9]}
        cost: 1.5
        basis: assumed
        source: No hatchery fish were studied; put in your own survival and price
  after_weak_year:
    label: Stock after a weak year class
    stocking:
      - species: hatchery
        season: summer
        age: 1
        number: 10000
        survival: {value: 0.6, range: [0.3, 0.9]}
        cost: 1.5
        basis: assumed
        source: No hatchery fish were studied; put in your own survival and price
        when:
          measure: fry
          below: 5000
          delay: 1
          error_cv: {value: 0.25, basis: measured, source: "Spokane study: 315 fry, 158 to 471"}
          source: Half of the 10,000 fry that the Spokane study thought a usual year class needs

measures:                         # the first leads the report
  catchable: {label: Trout over 10 inches, quantity: abundance, min_length: 10 in, season: summer}
  catch_per_hour: {label: Catch per hour, quantity: catch_per_hour}
  wild: {label: Wild trout of age 1 and older, quantity: abundance, species: rainbow, ages: 1+, season: autumn}
  fry: {label: Wild fry in July, quantity: abundance, species: rainbow, ages: 0, season: summer}
  cost: {label: Cost of stocking in dollars, quantity: cost}

goals:
  poor_year: {label: "A year with under 500 trout over 10 inches", measure: catchable, below: 500}
