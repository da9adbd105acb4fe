# The South Fork of the Snake River, Idaho, at the scale of the 4.9 km Conant survey section.
# High 2008 is High, Schrader, Garren and Fredericks, Idaho Fish and Game report 08-134. It gives no growth, survival,
# fecundity or rate of hybridisation, so these are assumptions: the starting point of calibration/south_fork.
# Studies should use the calibrated river there. `rainbow` is rainbow trout and their hybrids together.
format: 1
name: South Fork Snake River at Conant

seasons: {winter: 01-01, spring: 04-01, summer: 06-01, autumn: 10-01}   # surveys are in early October

sections:
  conant: {length: 4.9 km, basis: measured, source: High 2008}
  tributaries: {}                 # the part of Burns, Pine, Rainey and Palisades creeks that Conant's fish use

# A year class meets the freshet and the tributary flow of the year of its birth, and the winter flow of the next.
flow_metrics:
  flow_ratio:
    label: Spring max:min flow ratio at Heise
    file: ../../calibration/south_fork/flow_metrics.csv
    column: heise_max_min_ratio
    from: 03-23
    to: 07-06
    basis: measured
    source: Bureau of Reclamation, Hydromet, 1980-2006; 2007 from High 2008
  winter_flow:
    label: Winter flow at Irwin
    file: ../../calibration/south_fork/flow_metrics.csv
    column: irwin_preceding_dec_feb_m3s
    unit: m3/s
    from: 01-01                   # the mean includes the December before
    to: 02-28
    basis: measured
    source: Bureau of Reclamation, Hydromet, 1980-2006; 2007 from the water balance of Palisades Reservoir in ResOpsUS
  tributary_flow:
    label: Spring flow of the tributaries
    file: ../../calibration/south_fork/flow_metrics.csv
    column: tributary_apr_jul_m3s
    unit: m3/s
    from: 04-01
    to: 07-31
    basis: measured
    source: Heise less Irwin, Hydromet, 1980-2006; 2007 is estimated from the inflow to Palisades Reservoir

species:
  cutthroat:
    max_age: {value: 7, basis: assumed, source: Older fish are counted with age 7}
    growth:
      l_inf: 440 mm
      k: 0.5
      t0: 0.16
      cv: 0.12
      basis: assumed
      source: Puts October yearlings within the 102 to 254 mm of High 2008
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: A condition factor of 1}
    maturity:
      length_50: 300 mm
      length_95: 360 mm
      basis: assumed
      source: High 2008 counts fish over 279 mm in the creeks as spawners from the river
    spawning:
      season: spring
      female_fraction: 0.5
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: "As rainbow trout: about 900 eggs at 300 mm"}
      basis: assumed
      source: No local data. Deaths after spawning are part of yearly survival
      runs:
        - from: conant
          to: {tributaries: {value: 0.65, range: [0.5, 0.85]}}
          basis: assumed
          source: High 2008 says that most cutthroat spawn in the tributaries
      hybridisation:
        with: rainbow
        rate: {value: 0.5, range: [0, 1], basis: assumed, source: Not measured. At 1 the species mate at random}
    recruitment:
      season: summer
      steepness: {value: 0.6, range: [0.3, 0.9]}
      unfished_recruits: {value: 15000, range: [6000, 40000]}
      sd: 0.5
      where_spawned: true
      competition:
        rainbow: {value: 0.5, range: [0.1, 2]}
        brown: {value: 0.3, range: [0.05, 1]}
      basis: assumed
      source: Fry are not counted. The young of all three species share the river's margins
      effects:
        - metric: flow_ratio
          power: {value: 0, range: [-1.5, 1.5]}
          reference: 8
          fitted_range: [1.7, 14.9]
          outside_range: hold
          basis: assumed
          source: High 2008 expects more cutthroat after a high ratio, and gives no coefficient
        - metric: tributary_flow
          power: {value: 0, range: [-1.5, 1.5]}
          reference: 23 m3/s
          fitted_range: [9.2 m3/s, 46.6 m3/s]
          outside_range: hold
          basis: assumed
          source: High 2008 expects more cutthroat after high tributary flow, and gives no coefficient
    survival:
      - annual: {value: 0.6, range: [0.4, 0.8], basis: assumed, source: Not measured}
      - {ages: 0, season: winter, seasonal: 0.4, basis: assumed, source: Not measured. It only scales the number of fry}
      - ages: 0
        season: winter
        section: conant
        seasonal: 0.4
        basis: assumed
        source: High 2008 links the winter habitat of young trout to flow, and gives no coefficient
        effects:
          - metric: winter_flow
            power: {value: 0, range: [-1, 1]}
            reference: 45 m3/s
            fitted_range: [20.1 m3/s, 165.1 m3/s]
            outside_range: hold
    movement:
      - ages: 0
        season: summer
        from: tributaries
        to: {conant: {value: 0.6, range: [0.2, 1]}}
        basis: assumed
        source: High 2008 suggests that some yearlings are still in the creeks at the October survey
      - {ages: 1+, season: autumn, from: tributaries, to: {conant: 1}, basis: assumed, source: The rest leave as yearlings}

  rainbow:
    max_age: {value: 7, basis: assumed, source: Older fish are counted with age 7}
    growth:
      l_inf: 520 mm
      k: 0.45
      t0: 0.07
      cv: 0.12
      basis: assumed
      source: Puts October yearlings within the 152 to 279 mm of High 2008
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: A condition factor of 1}
    maturity: {length_50: 320 mm, length_95: 380 mm, basis: assumed, source: Most first spawn near their third birthday}
    spawning:
      season: spring
      female_fraction: 0.5
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: "About 900 eggs at 300 mm and 1,900 at 400 mm, at second hand"}
      basis: assumed
      source: No local data. Deaths after spawning are part of yearly survival
      runs:
        - from: conant
          to: {tributaries: {value: 0.12, range: [0.03, 0.3]}}
          basis: assumed
          source: Most spawn in the main river. They were 4 to 10% of the catch at the weirs in 2001-2003 and 2005 (High 2008)
    recruitment:
      season: summer
      steepness: {value: 0.6, range: [0.3, 0.9]}
      unfished_recruits: {value: 12000, range: [5000, 35000]}
      sd: 0.5
      where_spawned: true
      competition:
        cutthroat: {value: 0.5, range: [0.1, 2]}
        brown: {value: 0.3, range: [0.05, 1]}
      basis: assumed
      source: Fry are not counted. The young of all three species share the river's margins
      effects:
        - metric: flow_ratio
          power: {value: 0, range: [-1.5, 1.5]}
          reference: 8
          fitted_range: [1.7, 14.9]
          outside_range: hold
          basis: assumed
          source: High 2008 expects fewer rainbow after a high ratio, and gives no coefficient
    survival:
      - annual: {value: 0.55, range: [0.35, 0.75], basis: assumed, source: Not measured}
      - {ages: 0, season: winter, seasonal: 0.4, basis: assumed, source: Not measured. It only scales the number of fry}
      - ages: 0
        season: winter
        section: conant
        seasonal: 0.4
        basis: assumed
        source: As for cutthroat
        effects:
          - metric: winter_flow
            power: {value: 0, range: [-1, 1]}
            reference: 45 m3/s
            fitted_range: [20.1 m3/s, 165.1 m3/s]
            outside_range: hold
    movement:
      - ages: 0
        season: summer
        from: tributaries
        to: {conant: {value: 0.6, range: [0.2, 1]}}
        basis: assumed
        source: As for cutthroat
      - {ages: 1+, season: autumn, from: tributaries, to: {conant: 1}, basis: assumed, source: As for cutthroat}

  brown:
    max_age: {value: 7, basis: assumed, source: Older fish are counted with age 7}
    growth:
      l_inf: 560 mm
      k: 0.42
      t0: 0.2
      cv: 0.12
      basis: assumed
      source: Puts October yearlings within the 178 to 279 mm of High 2008
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: A condition factor of 1}
    maturity: {length_50: 330 mm, length_95: 400 mm, basis: assumed, source: Most first spawn in their third autumn}
    spawning:
      season: autumn
      female_fraction: 0.5
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: "As rainbow trout: about 900 eggs at 300 mm"}
      basis: assumed
      source: No local data. Deaths after spawning are part of yearly survival
    recruitment:
      season: spring
      steepness: {value: 0.6, range: [0.3, 0.9]}
      unfished_recruits: {value: 4000, range: [1500, 10000]}
      sd: 0.5
      shares: {conant: 1}
      basis: assumed
      source: Fry are not counted. They emerge first and are the largest, so the other species do not crowd them
    survival:
      - annual: {value: 0.55, range: [0.35, 0.75], basis: assumed, source: Not measured}
      - ages: 0
        season: winter
        seasonal: 0.4
        basis: assumed
        source: As for cutthroat
        effects:
          - metric: winter_flow
            power: {value: 0, range: [-1, 1]}
            reference: 45 m3/s
            fitted_range: [20.1 m3/s, 165.1 m3/s]
            outside_range: hold
