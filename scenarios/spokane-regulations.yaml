format: 1
title: Harvest rules on the Spokane River
description: >-
  Anglers ask for a lower bag or a length limit in place of six fish a day. Would either give them bigger trout?
  Tags showed that anglers keep about 9% of catchable fish a year. Effort and anglers' habits were not measured.
units: us
river: ../calibration/spokane/fitted/river.yaml   # rivers/spokane.yaml, calibrated

start_year: 2025
years: 30
evaluate: 2030+                   # after the stock has adjusted to the rule
replicates: 2000
seed: 1
hydrology: {sequence: resample}

management:                       # in force unless an alternative replaces the key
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
      noncompliance: {value: 0.03, range: [0, 0.12]}
      hours_per_trip: {value: 4, range: [2, 8]}
      dispersion: {value: 0.7, range: [0.3, 2]}
      basis: assumed
      source: There was no creel survey
  regulations:
    - {bag: 6}

alternatives:                     # the first is the baseline
  six_fish:
    label: Six fish a day
  minimum_length:
    label: Six fish, with a minimum length
    description: None under 14 inches.
    regulations:
      - {bag: 6, min_length: 14 in}
  slot:
    label: Six fish, with a protected slot
    description: None from 12 to 16 inches.
    regulations:
      - {bag: 6, protected_slot: [12 in, 16 in]}
  two_fish:
    label: Two fish a day
    regulations:
      - {bag: 2}
  catch_and_release:
    label: Catch and release
    regulations:
      - {catch_and_release: true}

measures:                         # the first leads the report
  big_fish: {label: Trout over 14 inches, quantity: abundance, min_length: 14 in, season: autumn}
  kept: {label: Trout kept, quantity: harvest}
  trout: {label: Trout of age 1 and older, quantity: abundance, ages: 1+, season: autumn}
  catch_per_hour: {label: Catch per hour, quantity: catch_per_hour}
  release_deaths: {label: Deaths after release, quantity: release_deaths}
  spr: {label: Spawning potential ratio, quantity: spr}

sweep:                            # riversim sweep: would a length limit matter more if more anglers came?
  vary:
    limit: {label: Minimum length, path: alternatives.minimum_length.regulations.0.min_length, from: 10 in, to: 18 in, steps: 5}
    effort: {label: Angler hours a year, path: management.fishing.0.effort, values: [1500, 3000, 6000, 10000, 15000]}
  alternatives: [minimum_length]
  measures: [big_fish, kept, spr]
