format: 1
name: Example Creek
seasons: {summer: 07-01, autumn: 10-01, winter: 12-01, spring: 04-01}
sections:
  tailwater: {length: 3 mi}
flows:
  dam: {file: gauge.csv, basis: measured, source: The dam's gauge}
flow_metrics:
  winter_flow: {label: Winter flow, flow: dam, statistic: mean, from: 12-01, to: 03-31}
species:
  rainbow:
    max_age: 7
    growth: {l_inf: 20 in, k: 0.3, t0: -0.4, cv: 0.1, basis: assumed, source: A neighbouring river}
    recruitment: {season: summer, fixed: 10000, sd: 0.25, basis: assumed, source: Fry are not counted}
    survival:
      - annual: {value: 0.55, range: [0.4, 0.7], basis: assumed, source: Usual for a fished river}
      - ages: 0
        season: winter
        seasonal: {value: 0.2, basis: assumed, source: The surveys fix only its product with the fry}
        effects:
          - metric: winter_flow
            power: 0                      # no effect, until the surveys show one
            reference: 300 cfs
            fitted_range: [130 cfs, 520 cfs]
            outside_range: hold
