# Written by `riversim calibrate`: North Fork Clearwater bull trout since the closure
# Each replicate of a study takes one row of draws.csv in place of the fitted values below.
# A value that you change here is used as it stands, without its draws.
format: 1
name: North Fork Clearwater River
seasons: {year: 01-01}
sections:
  north_fork: {}
species:
  bull:
    max_age: {value: 12, basis: assumed, source: Erhardt and Scarnecchia 2014; the oldest fish aged was 11}
    plus_group: {value: true, basis: assumed, source: The paper does not say what becomes of age 12. Letting it accumulate
        comes closer to its results}
    growth:
      l_inf: 644.71 mm
      k: 0.22
      t0: -0.02
      basis: fitted
      source: Erhardt and Scarnecchia 2014, table 1, from 189 fin rays. Its text gives t0 the other sign
      cv: {value: 0, basis: assumed, source: The published model gives all fish of an age one length}
    maturity: {age: 5, basis: assumed, source: Erhardt and Scarnecchia 2014; fish were seen to mature at 4 to 6}
    spawning:
      female_fraction: {value: 0.5, basis: assumed, source: Erhardt and Scarnecchia 2014}
      frequency: {value: 0.75, basis: measured, source: 'Radio-tagged fish, in Erhardt and Scarnecchia 2014, table 1'}
      fecundity: {a: 1.12e-5, b: 3.081, basis: fitted, source: 'Erhardt and Scarnecchia 2014, table 1, from egg counts
          of other bull trout stocks'}
    recruitment:
      alpha: {value: 0.004722, basis: assumed, source: 'Erhardt and Scarnecchia 2014, table 1, after another stock''s
          model'}
      beta: {value: 7.73e-7, basis: fitted, source: 'Model 1 of Erhardt and Scarnecchia 2014, table 1, set by a logistic
          curve through redd counts'}
      sd: {value: 0.48101, basis: fitted, source: 'Calibrated; 90% from 0.279 to 0.725. Prior: triangular, 0.100 to 0.800,
          peak 0.400. The published model has no chance in it, though redd counts suggest strong and weak year classes'}
    survival:
    - {ages: 0-4, annual: 0.8, basis: assumed, source: 'Erhardt and Scarnecchia 2014, table 1, borrowed from Kananaskis
        Lake'}
    - {ages: 5+, annual: 0.723, basis: measured, source: 'Erhardt and Scarnecchia 2014, table 1. Measured under the closure,
        so it includes deaths after release'}
posterior: {draws: draws.csv, state: state.csv, next_year: 2009, source: North Fork Clearwater bull trout since the closure}
