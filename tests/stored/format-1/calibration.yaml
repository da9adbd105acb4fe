format: 1
title: Example Creek, autumn surveys
units: us
river: river.yaml
start_year: 2012                          # a few years before the first survey
years: 12
observations:
  - {file: estimates.csv, season: autumn, ages: 1+}
parameters:
  species.rainbow.recruitment.fixed: {bounds: [1000, 100000], log: true}
  species.rainbow.survival.0.annual: {}   # its range is the prior
  species.rainbow.survival.1.effects.0.power: {mean: 0, sd: 1}
hindcast: {from: 2022}
