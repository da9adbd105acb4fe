# Written by `riversim calibrate`: South Fork Snake River, with the cohort-analysis years
# Each replicate of a study takes one row of draws.csv in place of the fitted values below.
# A value that you change here is used as it stands, without its draws.
format: 1
name: South Fork Snake River at Conant
seasons: {winter: 01-01, spring: 04-01, summer: 06-01, autumn: 10-01}
sections:
  conant: {length: 4.9 km, basis: measured, source: High 2008}
  tributaries: {}
flow_metrics:
  flow_ratio: {label: 'Spring max:min flow ratio at Heise', file: ../../flow_metrics.csv, column: heise_max_min_ratio,
    from: 03-23, to: 07-06, basis: measured, source: 'Bureau of Reclamation, Hydromet, 1980-2006; 2007 from High 2008'}
  winter_flow: {label: Winter flow at Irwin, file: ../../flow_metrics.csv, column: irwin_preceding_dec_feb_m3s, unit: m3/s,
    from: 01-01, to: 02-28, basis: measured, source: 'Bureau of Reclamation, Hydromet, 1980-2006; 2007 from the water
      balance of Palisades Reservoir in ResOpsUS'}
  tributary_flow: {label: Spring flow of the tributaries, file: ../../flow_metrics.csv, column: tributary_apr_jul_m3s,
    unit: m3/s, from: 04-01, to: 07-31, basis: measured, source: 'Heise less Irwin, Hydromet, 1980-2006; 2007 is estimated
      from the inflow to Palisades Reservoir'}
species:
  cutthroat:
    max_age: {value: 7, basis: assumed, source: Older fish are counted with age 7}
    growth: {l_inf: 440 mm, k: 0.5, t0: 0.16, cv: 0.12, basis: assumed, source: Puts October yearlings within the 102
        to 254 mm of High 2008}
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: A condition factor of 1}
    maturity: {length_50: 300 mm, length_95: 360 mm, basis: assumed, source: High 2008 counts fish over 279 mm in the
        creeks as spawners from the river}
    spawning:
      season: spring
      female_fraction: 0.5
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: 'As rainbow trout: about 900 eggs at 300 mm'}
      basis: assumed
      source: No local data. Deaths after spawning are part of yearly survival
      runs:
      - from: conant
        to:
          tributaries: {value: 0.645853, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from
              0.527 to 0.810. Prior: normal, mean 0.650, sd 0.100, kept above 0.500 and below 0.900'}
        basis: assumed
        source: High 2008 says that most cutthroat spawn in the tributaries
      hybridisation:
        with: rainbow
        rate: {value: 0.585085, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.166 to
            0.949. Prior: normal, mean 0.500, sd 0.300, kept above 0 and below 1.00'}
    recruitment:
      season: summer
      steepness: {value: 0.607099, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.408
          to 0.841. Prior: normal, mean 0.600, sd 0.150, kept above 0.250 and below 0.950'}
      unfished_recruits: {value: 13514.0, basis: fitted, source: 'Calibrated; 90% from 8,629 to 28,103. Prior: lognormal,
          median 15,000, cv 1.00'}
      sd: {value: 0.762098, basis: fitted, source: 'Calibrated; 90% from 0.557 to 1.04. Prior: lognormal, median 0.500,
          cv 0.400'}
      where_spawned: true
      competition:
        rainbow: {value: 0.803506, basis: fitted, source: 'Calibrated; 90% from 0.209 to 2.46. Prior: lognormal, median
            0.500, cv 1.00'}
        brown: {value: 0.273576, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.0761 to
            1.01. Prior: lognormal, median 0.300, cv 1.00'}
      basis: assumed
      source: Fry are not counted. The young of all three species share the river's margins
      effects:
      - metric: flow_ratio
        power: {value: 0.896583, basis: fitted, source: 'Calibrated; 90% from 0.371 to 1.38. Prior: normal, mean 0, sd
            0.750'}
        reference: 8
        fitted_range: [1.7, 14.9]
        outside_range: hold
        basis: assumed
        source: High 2008 expects more cutthroat after a high ratio, and gives no coefficient
      - metric: tributary_flow
        power: {value: 0.746044, basis: fitted, source: 'Calibrated; 90% from 0.0565 to 1.40. Prior: normal, mean 0, sd
            0.750'}
        reference: 23 m3/s
        fitted_range: [9.2 m3/s, 46.6 m3/s]
        outside_range: hold
        basis: assumed
        source: High 2008 expects more cutthroat after high tributary flow, and gives no coefficient
    survival:
    - annual: {value: 0.69503, basis: fitted, source: 'Calibrated; 90% from 0.621 to 0.740. Prior: normal, mean 0.600,
          sd 0.120, kept below 0.900'}
    - {ages: 0, season: winter, seasonal: 0.4, basis: assumed, source: Not measured. It only scales the number of fry}
    - ages: 0
      season: winter
      section: conant
      seasonal: 0.4
      basis: assumed
      source: High 2008 links the winter habitat of young trout to flow, and gives no coefficient
      effects:
      - metric: winter_flow
        power: {value: 0.500815, basis: fitted, source: 'Calibrated; 90% from 0.248 to 0.725. Prior: normal, mean 0, sd
            0.500'}
        reference: 45 m3/s
        fitted_range: [20.1 m3/s, 165.1 m3/s]
        outside_range: hold
    movement:
    - ages: 0
      season: summer
      from: tributaries
      to:
        conant: {value: 0.740593, basis: fitted, source: 'Calibrated; 90% from 0.436 to 0.979. Prior: normal, mean 0.600,
            sd 0.250, kept above 0.0500 and below 1.00'}
      basis: assumed
      source: High 2008 suggests that some yearlings are still in the creeks at the October survey
    - ages: 1+
      season: autumn
      from: tributaries
      to: {conant: 1}
      basis: assumed
      source: The rest leave as yearlings
  rainbow:
    max_age: {value: 7, basis: assumed, source: Older fish are counted with age 7}
    growth: {l_inf: 520 mm, k: 0.45, t0: 0.07, cv: 0.12, basis: assumed, source: Puts October yearlings within the 152
        to 279 mm of High 2008}
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: A condition factor of 1}
    maturity: {length_50: 320 mm, length_95: 380 mm, basis: assumed, source: Most first spawn near their third birthday}
    spawning:
      season: spring
      female_fraction: 0.5
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: 'About 900 eggs at 300 mm and 1,900 at 400 mm, at second
          hand'}
      basis: assumed
      source: No local data. Deaths after spawning are part of yearly survival
      runs:
      - from: conant
        to:
          tributaries: {value: 0.105896, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from
              0.0426 to 0.231. Prior: lognormal, median 0.120, cv 0.600, kept below 0.500'}
        basis: assumed
        source: Most spawn in the main river. They were 4 to 10% of the catch at the weirs in 2001-2003 and 2005 (High
          2008)
    recruitment:
      season: summer
      steepness: {value: 0.60662, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.403 to
          0.840. Prior: normal, mean 0.600, sd 0.150, kept above 0.250 and below 0.950'}
      unfished_recruits: {value: 25577.7, basis: fitted, source: 'Calibrated; 90% from 15,566 to 62,601. Prior: lognormal,
          median 12,000, cv 1.00'}
      sd: {value: 0.47446, basis: fitted, source: 'Calibrated; 90% from 0.339 to 0.648. Prior: lognormal, median 0.500,
          cv 0.400'}
      where_spawned: true
      competition:
        cutthroat: {value: 0.332796, basis: fitted, source: 'Calibrated; 90% from 0.109 to 0.908. Prior: lognormal, median
            0.500, cv 1.00'}
        brown: {value: 0.273576, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.0761 to
            1.01. Prior: lognormal, median 0.300, cv 1.00'}
      basis: assumed
      source: Fry are not counted. The young of all three species share the river's margins
      effects:
      - metric: flow_ratio
        power: {value: 0.00561503, basis: fitted, source: 'Calibrated; 90% from −0.352 to 0.348. Prior: normal, mean 0,
            sd 0.750'}
        reference: 8
        fitted_range: [1.7, 14.9]
        outside_range: hold
        basis: assumed
        source: High 2008 expects fewer rainbow after a high ratio, and gives no coefficient
    survival:
    - annual: {value: 0.498056, basis: fitted, source: 'Calibrated; 90% from 0.420 to 0.569. Prior: normal, mean 0.550,
          sd 0.120, kept above 0.200 and below 0.900'}
    - {ages: 0, season: winter, seasonal: 0.4, basis: assumed, source: Not measured. It only scales the number of fry}
    - ages: 0
      season: winter
      section: conant
      seasonal: 0.4
      basis: assumed
      source: As for cutthroat
      effects:
      - metric: winter_flow
        power: {value: 0.500815, basis: fitted, source: 'Calibrated; 90% from 0.248 to 0.725. Prior: normal, mean 0, sd
            0.500'}
        reference: 45 m3/s
        fitted_range: [20.1 m3/s, 165.1 m3/s]
        outside_range: hold
    movement:
    - ages: 0
      season: summer
      from: tributaries
      to:
        conant: {value: 0.740593, basis: fitted, source: 'Calibrated; 90% from 0.436 to 0.979. Prior: normal, mean 0.600,
            sd 0.250, kept above 0.0500 and below 1.00'}
      basis: assumed
      source: As for cutthroat
    - ages: 1+
      season: autumn
      from: tributaries
      to: {conant: 1}
      basis: assumed
      source: As for cutthroat
  brown:
    max_age: {value: 7, basis: assumed, source: Older fish are counted with age 7}
    growth: {l_inf: 560 mm, k: 0.42, t0: 0.2, cv: 0.12, basis: assumed, source: Puts October yearlings within the 178
        to 279 mm of High 2008}
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: A condition factor of 1}
    maturity: {length_50: 330 mm, length_95: 400 mm, basis: assumed, source: Most first spawn in their third autumn}
    spawning:
      season: autumn
      female_fraction: 0.5
      fecundity: {a: 5.6e-4, b: 2.51, basis: assumed, source: 'As rainbow trout: about 900 eggs at 300 mm'}
      basis: assumed
      source: No local data. Deaths after spawning are part of yearly survival
    recruitment:
      season: spring
      steepness: {value: 0.624774, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.424
          to 0.855. Prior: normal, mean 0.600, sd 0.150, kept above 0.250 and below 0.950'}
      unfished_recruits: {value: 4784.06, basis: fitted, source: 'Calibrated; 90% from 3,553 to 7,623. Prior: lognormal,
          median 4,000, cv 1.00'}
      sd: {value: 0.529437, basis: fitted, source: 'Calibrated; 90% from 0.361 to 0.694. Prior: lognormal, median 0.500,
          cv 0.400'}
      shares: {conant: 1}
      basis: assumed
      source: Fry are not counted. They emerge first and are the largest, so the other species do not crowd them
    survival:
    - annual: {value: 0.539788, basis: fitted, source: 'Calibrated; 90% from 0.444 to 0.599. Prior: normal, mean 0.550,
          sd 0.120, kept above 0.200 and below 0.900'}
    - ages: 0
      season: winter
      seasonal: 0.4
      basis: assumed
      source: As for cutthroat
      effects:
      - metric: winter_flow
        power: {value: 0.500815, basis: fitted, source: 'Calibrated; 90% from 0.248 to 0.725. Prior: normal, mean 0, sd
            0.500'}
        reference: 45 m3/s
        fitted_range: [20.1 m3/s, 165.1 m3/s]
        outside_range: hold
posterior: {draws: draws.csv, state: state.csv, next_year: 2008, source: 'South Fork Snake River, with the cohort-analysis
    years'}
