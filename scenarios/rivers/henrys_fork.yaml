# The Henrys Fork of the Snake River, Idaho, for 22 km below Island Park Dam.
# Mitro 1999 is M. G. Mitro's PhD thesis, Montana State University. It studied fish of age 0 only:
# everything about older fish is an assumption.
# This is the river before calibration. The shipped studies run on calibration/henrys_fork/fitted/river.yaml, which
# `python calibration/regenerate.py henrys-fork` makes from this file.
format: 1
name: Henrys Fork below Island Park Dam

seasons: {summer: 07-01, autumn: 10-01, early_winter: 11-01, late_winter: 01-15, spring: 04-01}

sections:
  box_canyon: {length: 4 km, basis: measured, source: Mitro 1999}
  last_chance: {length: 4 km, basis: measured, source: Mitro 1999}
  harriman_park: {length: 8 km, basis: measured, source: Mitro 1999}
  harriman_east: {length: 3 km, basis: measured, source: Mitro 1999}
  pinehaven: {length: 3 km, basis: measured, source: Mitro 1999}

flows:
  dam:
    file: ../../calibration/henrys_fork/island_park_seasons.csv
    column: release_m3s
    basis: measured
    source: Bureau of Reclamation, 1965-2020, as published in ResOpsUS; inflow less the change in storage

flow_metrics:
  late_winter: {label: Late-winter release, flow: dam, statistic: mean, from: 01-15, to: 03-31}

species:
  rainbow:
    max_age: {value: 8, basis: assumed, source: Older fish are counted with age 8}
    growth:
      l_inf: 520 mm
      k: 0.3
      t0: -0.55
      cv: 0.12
      basis: assumed
      source: Drawn through the lengths of ages 0 and 1 in Mitro 1999, table 5.1, and 9 to 12 inches in the second May
    weight:
      a: 2.1e-5
      b: 2.9
      basis: assumed
      source: Borrowed from Spokane River rainbow trout, 1985
    maturity: {age: 2, basis: assumed, source: No local data; fish first spawn just before their third birthday}
    spawning:
      season: spring
      female_fraction: 0.5
      frequency: 1
      basis: assumed
      source: No local data
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: "About 900 eggs at 300 mm and 1,900 at 400 mm, at second hand"}
    recruitment:
      season: summer
      alpha: {value: 0.2, range: [0.12, 0.3], basis: assumed, source: Eggs were not counted}
      beta:
        value: 7.0e-7
        basis: assumed
        source: "With alpha, gives the 150,000 to 250,000 summer fish of age 0 in Mitro 1999"
      sd: {value: 0.3, basis: assumed, source: Like the spread of the three summer totals in Mitro 1999}
      shares: {box_canyon: 0.248, last_chance: 0.668, harriman_park: 0.045, harriman_east: 0.036, pinehaven: 0.003}
      basis: measured
      source: Mean summer estimates of 1995-1997 (autumn for Harriman East), Mitro 1999
    survival:
      - annual:
          value: 0.55
          range: [0.4, 0.7]
          basis: assumed
          source: "Not studied. It puts Box Canyon within its 3,000 to 18,000 catchable fish, and includes deaths from angling"
      - {ages: 0, season: summer, seasonal: {value: 0.78, basis: measured, source: "Autumn over summer estimates, Mitro 1999"}}
      - ages: 0
        season: [early_winter, late_winter]
        seasonal: 0.8
        basis: assumed
        source: Where there is bank cover, before the limit of habitat. Box Canyon's whole winter was once 0.42
      - ages: 0
        season: late_winter
        section: last_chance
        seasonal: {value: 0.1, range: [0.04, 0.16]}
        basis: fitted
        source: The apparent winter survival of 0.03 to 0.11 in Mitro 1999
      - ages: 0
        season: late_winter
        section: [harriman_park, harriman_east]
        seasonal: 0.006
        basis: fitted
        source: The mean apparent winter survival of 0.0045 in Mitro 1999
    capacity:
      # Survivors need bank cover, and more water after mid-January floods more of it.
      - ages: 0
        season: late_winter
        section: box_canyon
        form: ceiling
        fish: {value: 10760, range: [9300, 12300]}
        basis: fitted
        source: A power of release fitted to the four springs of 1996-1999 in Mitro 1999
        effects:
          - metric: late_winter
            power: {value: 2.11, range: [0.8, 3.4]}
            reference: 19.8 m3/s
            fitted_range: [17.1 m3/s, 22.8 m3/s]
            outside_range:
              value: proportional
              basis: assumed
              source: No winter outside the range was surveyed. This lies between `hold` and `extend`
    movement:
      - ages: 0
        season: early_winter
        from: [last_chance, harriman_park, harriman_east]
        to: {box_canyon: 0.01, pinehaven: 0.03}
        basis: assumed
        source: "Mitro 1999 found about 0.01 for each move, and 3,500 to 4,100 spring fish in Pinehaven"
