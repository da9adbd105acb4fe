format: 1
title: A weir for native trout
river:
  seasons: {spring: 04-01, summer: 07-01, winter: 11-01}
  sections: {river: {length: 5 km}, creek: {length: 2 km}}
  species:
    cutthroat: &trout
      max_age: 6
      growth: {l_inf: 450 mm, k: 0.4, cv: 0.1, seasonal: {amplitude: 0.8, peak: 07-15}}
      weight: {a: 1.0e-5, b: 3}
      maturity: {age: 2}
      spawning:
        season: spring
        female_fraction: 0.5
        fecundity: {a: 5.6e-4, b: 2.51}
        mortality: 0.2
        runs: [{from: river, to: {creek: 0.7}}]
        hybridisation: {with: rainbow, rate: 0.5}
      recruitment: {season: summer, alpha: 0.03, beta: 2.0e-6, sd: 0.3, where_spawned: true, competition: {rainbow: 0.5}}
      survival: {annual: 0.5}
      movement: [{ages: 0, season: summer, from: creek, to: {river: 0.8}}, {ages: 1, from: creek, to: {river: 1}}]
      capacity: [{ages: 0, season: winter, section: river, fish_per_km: 1500, shared_with: {rainbow: 1}}]
    rainbow:
      <<: *trout
      spawning:
        season: spring
        female_fraction: 0.5
        fecundity: {a: 5.6e-4, b: 2.51}
        runs: [{from: river, to: {creek: 0.3}}]
      recruitment: {season: summer, alpha: 0.03, beta: 2.0e-6, sd: 0.3, where_spawned: true, competition: {cutthroat: 0.5}}
      capacity: []
years: 20
replicates: 200
initial:
  - {species: cutthroat, section: river, numbers: [4000, 2000, 1000, 500]}
  - {species: rainbow, section: river, numbers: [800, 400, 200, 100]}
alternatives:
  nothing: {}
  weir:
    weirs: [{species: rainbow, section: creek, efficiency: 0.8, sd: 0.15}]
  netting:
    removals: [{species: rainbow, section: river, season: spring, min_length: 8 in, number: 300}]
measures:
  cutthroat: {quantity: abundance, species: cutthroat, ages: 1+}
  all: {quantity: abundance, ages: 1+}
  share: {quantity: abundance, species: cutthroat, ages: 1+, over: all}
  exported: {quantity: biomass_exported, section: creek}
