# Written by `riversim calibrate`: Henrys Fork, fitted to the four winters of 1995 to 1998
# Each replicate of a study takes one row of draws.csv in place of the fitted values below.
# A value that you change here is used as it stands, without its draws.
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
  dam: {file: ../island_park_seasons.csv, column: release_m3s, basis: measured, source: 'Bureau of Reclamation, 1965-2020,
      as published in ResOpsUS; inflow less the change in storage'}
flow_metrics:
  late_winter: {label: Late-winter release, flow: dam, statistic: mean, from: 01-15, to: 03-31}
species:
  rainbow:
    max_age: {value: 8, basis: assumed, source: Older fish are counted with age 8}
    growth: {l_inf: 520 mm, k: 0.3, t0: -0.55, cv: 0.12, basis: assumed, source: 'Drawn through the lengths of ages 0
        and 1 in Mitro 1999, table 5.1, and 9 to 12 inches in the second May'}
    weight: {a: 2.1e-5, b: 2.9, basis: assumed, source: 'Borrowed from Spokane River rainbow trout, 1985'}
    maturity: {age: 2, basis: assumed, source: No local data; fish first spawn just before their third birthday}
    spawning:
      season: spring
      female_fraction: 0.5
      frequency: 1
      basis: assumed
      source: No local data
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: 'About 900 eggs at 300 mm and 1,900 at 400 mm, at second
          hand'}
    recruitment:
      season: summer
      alpha: {value: 0.204144, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.148 to 0.269.
          Prior: triangular, 0.120 to 0.300, peak 0.200. Eggs were not counted'}
      beta: {value: 7.78385e-07, basis: fitted, source: 'Calibrated; 90% from 4.33e-07 to 1.25e-06. Prior: flat on the
          log scale, 5.00e-08 to 5.00e-06'}
      sd: {value: 0.31797, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.162 to 0.631.
          Prior: lognormal, median 0.400, cv 0.500'}
      shares:
        box_canyon: {value: 0.252921, basis: fitted, source: 'Calibrated; 90% from 0.208 to 0.302. Prior: flat on the
            log scale, 0.0200 to 1.00'}
        last_chance: {value: 0.649179, basis: fitted, source: Calibrated; 90% from 0.580 to 0.696}
        harriman_park: {value: 0.0506138, basis: fitted, source: 'Calibrated; 90% from 0.0398 to 0.0715. Prior: flat on
            the log scale, 0.000500 to 1.00'}
        harriman_east: {value: 0.0381133, basis: fitted, source: 'Calibrated; 90% from 0.0217 to 0.0666. Prior: flat on
            the log scale, 0.000500 to 1.00'}
        pinehaven: {value: 0.00917235, basis: fitted, source: 'Calibrated; 90% from 0.00431 to 0.0203. Prior: flat on
            the log scale, 0.000500 to 1.00'}
      basis: measured
      source: Mean summer estimates of 1995-1997 (autumn for Harriman East), Mitro 1999
    survival:
    - annual: {value: 0.550238, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.450 to
          0.653. Prior: triangular, 0.400 to 0.700, peak 0.550. Not studied. It puts Box Canyon within its 3,000 to 18,000
          catchable fish, and includes deaths from angling'}
    - ages: 0
      season: summer
      seasonal: {value: 0.867612, basis: fitted, source: 'Calibrated; 90% from 0.718 to 0.989. Prior: flat, 0.300 to 1.00'}
    - ages: 0
      season: [early_winter, late_winter]
      seasonal: {value: 0.845439, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.680 to
          0.985. Prior: flat, 0.650 to 1.00. The lower bound assumes, as Mitro 1999 concludes, that habitat and not a
          death rate limits Box Canyon'}
      basis: assumed
      source: Where there is bank cover, before the limit of habitat. Box Canyon's whole winter was once 0.42
    - ages: 0
      season: late_winter
      section: last_chance
      seasonal: {value: 0.0724206, basis: fitted, source: 'Calibrated; 90% from 0.0261 to 0.220. Prior: flat on the log
          scale, 0.00500 to 0.800'}
      basis: fitted
      source: The apparent winter survival of 0.03 to 0.11 in Mitro 1999
    - ages: 0
      season: late_winter
      section: [harriman_park, harriman_east]
      seasonal: {value: 0.00455511, basis: fitted, source: 'Calibrated; 90% from 0.00230 to 0.00870. Prior: flat on the
          log scale, 0.000200 to 0.200'}
      basis: fitted
      source: The mean apparent winter survival of 0.0045 in Mitro 1999
    capacity:
    - ages: 0
      season: late_winter
      section: box_canyon
      form: ceiling
      fish: {value: 10665.1, basis: fitted, source: 'Calibrated; 90% from 9,181 to 12,628. Prior: flat on the log scale,
          2,000 to 50,000'}
      basis: fitted
      source: A power of release fitted to the four springs of 1996-1999 in Mitro 1999
      effects:
      - metric: late_winter
        power: {value: 2.00537, basis: fitted, source: 'Calibrated; 90% from 0.142 to 3.20. Prior: normal, mean 0, sd
            3.00'}
        reference: 19.8 m3/s
        fitted_range: [17.1 m3/s, 22.8 m3/s]
        outside_range: {value: proportional, basis: assumed, source: No winter outside the range was surveyed. This lies
            between `hold` and `extend`}
    movement:
    - ages: 0
      season: early_winter
      from: [last_chance, harriman_park, harriman_east]
      to:
        box_canyon: {value: 0.0100007, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.00244
            to 0.0382. Prior: lognormal, median 0.0100, cv 1.00'}
        pinehaven: {value: 0.0116385, basis: fitted, source: 'Calibrated; 90% from 0.00320 to 0.0274. Prior: lognormal,
            median 0.0100, cv 1.00'}
      basis: assumed
      source: Mitro 1999 found about 0.01 for each move, and 3,500 to 4,100 spring fish in Pinehaven
posterior: {draws: draws.csv, state: state.csv, next_year: 1999, source: 'Henrys Fork, fitted to the four winters of 1995
    to 1998'}
