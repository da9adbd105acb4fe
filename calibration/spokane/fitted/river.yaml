# Written by `riversim calibrate`: Spokane River rainbow trout, 1985 and 1986
# Each replicate of a study takes one row of draws.csv in place of the fitted values below.
# A value that you change here is used as it stands, without its draws.
format: 1
name: Spokane River below Post Falls Dam
seasons: {spring: 04-01, summer: 07-01, autumn: 10-01}
sections:
  post_falls: {length: 7.9 km, basis: measured, source: Spokane study}
flow_metrics:
  spring_flow: {label: Lowest incubation flow over spawning flow, file: ../flow_metrics.csv, column: incubation_to_spawning_ratio,
    from: 04-01, to: 06-25, basis: measured, source: 'USGS gauge 12422500, downstream of the reach, 1980-2023'}
species:
  rainbow:
    max_age: {value: 6, basis: assumed, source: The Spokane study found none older than 5; older fish are counted with
        age 6}
    growth:
      l_inf: 506.5 mm
      k: 0.285
      t0: -0.533
      basis: fitted
      source: Fitted to the 1985 fork lengths at annulus in the Spokane study, table 5. That gives t0 = -0.283, moved
        here by a quarter of a year, because an annulus is taken to form in April and the birthday is in July
      cv:
        value: 0.1
        range: [0.06, 0.15]
        basis: assumed
        source: The study gives only mean lengths
    weight: {a: 2.102e-5, b: 2.9, basis: fitted, source: 'Spokane study, 1985: ln W = -10.77 + 2.90 ln L'}
    maturity:
      length_50:
        value: 280 mm
        range: [230 mm, 330 mm]
      length_95:
        value: 370 mm
        range: [340 mm, 420 mm]
      basis: assumed
      source: Not studied. Most fish first spawn just before their third birthday
    spawning:
      season: {value: spring, basis: measured, source: 'Spokane study: about 1 April'}
      female_fraction: 0.5
      frequency:
        value: 0.9
        range: [0.6, 1]
      basis: assumed
      source: Not studied
      fecundity:
        a:
          value: 5.6e-4
          range: [4.0e-4, 7.5e-4]
        b: 2.51
        basis: assumed
        source: About 900 eggs at 300 mm and 1,900 at 400 mm, at second hand
    recruitment:
      season: {value: summer, basis: measured, source: 'Spokane study: fry emerge from 15 to 25 June'}
      steepness: {value: 0.88141, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.797 to
          0.949. Prior: triangular, 0.750 to 0.980, peak 0.900. Not studied. It is that of a steady spring, and must be
          high for the stock to outlast the poor ones'}
      unfished_recruits: {value: 49638.0, basis: fitted, source: 'Calibrated; 90% from 23,864 to 111,752. Prior: flat
          on the log scale, 10,000 to 200,000'}
      sd: {value: 0.447692, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.276 to 0.687.
          Prior: triangular, 0.200 to 0.800, peak 0.400. Chance beyond the flow; three year classes cannot show it'}
      effects:
      - metric: spring_flow
        power: {value: 3.42046, basis: fitted, source: 'Calibrated; 90% from 2.33 to 4.46. Prior: flat, 0 to 6.00'}
        reference: {value: 0.6, basis: measured, source: 'The spring of 1984, which gave the strong year class'}
        fitted_range:
          value: [0.163, 0.6]
          basis: measured
          source: The springs of 1984-1986
        outside_range: {value: hold, basis: assumed, source: No spring is taken to be better than 1984 or worse than 1986}
    survival:
    - mortality: {value: 1.1428, basis: fitted, source: 'Calibrated; 90% from 0.961 to 1.36. Prior: flat, 0.600 to 2.00'}
      basis: fitted
      source: 'Spokane study, table 4: the pooled catch curve of ages 2-5, less fishing. Age 1 is taken to be alike'
    - ages: 0
      annual: {value: 0.502672, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.328 to
          0.668. Prior: triangular, 0.250 to 0.750, peak 0.500. Not studied. From the July fry count to the next July'}
      basis: assumed
      source: Not studied. From the July fry count to the next July
posterior: {draws: draws.csv, state: state.csv, next_year: 1988, source: 'Spokane River rainbow trout, 1985 and 1986'}
