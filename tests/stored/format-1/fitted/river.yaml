# Written by `riversim calibrate`: Example Creek, autumn surveys
# Each replicate of a study takes one row of draws.csv in place of the fitted values below.
# A value that you change here is used as it stands, without its draws.
format: 1
name: Example Creek
seasons: {summer: 07-01, autumn: 10-01, winter: 12-01, spring: 04-01}
sections:
  tailwater: {length: 3 mi}
flows:
  dam: {file: data/gauge.csv, basis: measured, source: The dam's gauge}
flow_metrics:
  winter_flow: {label: Winter flow, flow: dam, statistic: mean, from: 12-01, to: 03-31}
species:
  rainbow:
    max_age: 7
    growth: {l_inf: 20 in, k: 0.3, t0: -0.4, cv: 0.1, basis: assumed, source: A neighbouring river}
    recruitment:
      season: summer
      fixed: {value: 11760.0, basis: fitted, source: 'Calibrated; 90% from 6,594 to 15,702. Prior: flat on the log scale,
          1,000 to 100,000'}
      sd: 0.25
      basis: assumed
      source: Fry are not counted
    survival:
    - annual: {value: 0.531467, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.462 to
          0.651. Prior: triangular, 0.400 to 0.700, peak 0.550. Usual for a fished river'}
    - ages: 0
      season: winter
      seasonal: {value: 0.2, basis: assumed, source: The surveys fix only its product with the fry}
      effects:
      - metric: winter_flow
        power: {value: 1.01433, basis: fitted, source: 'Calibrated; 90% from 0.496 to 1.84. Prior: normal, mean 0, sd
            1.00'}
        reference: 300 cfs
        fitted_range: [130 cfs, 520 cfs]
        outside_range: hold
posterior: {draws: draws.csv, state: state.csv, next_year: 2024, source: 'Example Creek, autumn surveys'}
