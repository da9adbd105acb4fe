# Written by `riversim calibrate`: South Fork Snake River, measured years only
# Each replicate of a study takes one row of draws.csv in place of the fitted values below.
# A value that you change here is used as it stands, without its draws.
format: 1
name: South Fork Snake River at Conant
seasons: {winter: 01-01, spring: 04-01, summer: 06-01, autumn: 10-01}
sections:
  conant: {length: 4.9 km, basis: measured, source: High 2008}
  tributaries: {}
flow_metrics:
  flow_ratio: {label: 'Spring max:min flow ratio at Heise', file: ../flow_metrics.csv, column: heise_max_min_ratio, from: 03-23,
    to: 07-06, basis: measured, source: 'Bureau of Reclamation, Hydromet, 1980-2006; 2007 from High 2008'}
  winter_flow: {label: Winter flow at Irwin, file: ../flow_metrics.csv, column: irwin_preceding_dec_feb_m3s, unit: m3/s,
    from: 01-01, to: 02-28, basis: measured, source: 'Bureau of Reclamation, Hydromet, 1980-2006; 2007 from the water
      balance of Palisades Reservoir in ResOpsUS'}
  tributary_flow: {label: Spring flow of the tributaries, file: ../flow_metrics.csv, column: tributary_apr_jul_m3s, unit: m3/s,
    from: 04-01, to: 07-31, basis: measured, source: 'Heise less Irwin, Hydromet, 1980-2006; 2007 is estimated from the
      inflow to Palisades Reservoir'}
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
          tributaries: {value: 0.652671, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from
              0.530 to 0.818. Prior: normal, mean 0.650, sd 0.100, kept above 0.500 and below 0.900'}
        basis: assumed
        source: High 2008 says that most cutthroat spawn in the tributaries
      hybridisation:
        with: rainbow
        rate: {value: 0.57692, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.164 to 0.944.
            Prior: normal, mean 0.500, sd 0.300, kept above 0 and below 1.00'}
    recruitment:
      season: summer
      steepness: {value: 0.595387, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.405
          to 0.837. Prior: normal, mean 0.600, sd 0.150, kept above 0.250 and below 0.950'}
      unfished_recruits: {value: 19299.1, basis: fitted, source: 'Calibrated; 90% from 13,354 to 35,457. Prior: lognormal,
          median 15,000, cv 1.00'}
      sd: {value: 0.436745, basis: fitted, source: 'Calibrated; 90% from 0.305 to 0.604. Prior: lognormal, median 0.500,
          cv 0.400'}
      where_spawned: true
      competition:
        rainbow: {value: 0.797108, basis: fitted, source: 'Calibrated; 90% from 0.230 to 2.08. Prior: lognormal, median
            0.500, cv 1.00'}
        brown: {value: 0.261766, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.0738 to
            0.962. Prior: lognormal, median 0.300, cv 1.00'}
      basis: assumed
      source: Fry are not counted. The young of all three species share the river's margins
      effects:
      - metric: flow_ratio
        power: {value: 0.139003, basis: fitted, source: 'Calibrated; 90% from −0.221 to 0.479. Prior: normal, mean 0,
            sd 0.750'}
        reference: 8
        fitted_range: [1.7, 14.9]
        outside_range: hold
        basis: assumed
        source: High 2008 expects more cutthroat after a high ratio, and gives no coefficient
      - metric: tributary_flow
        power: {value: 0.443106, basis: fitted, source: 'Calibrated; 90% from −0.0367 to 0.920. Prior: normal, mean 0,
            sd 0.750'}
        reference: 23 m3/s
        fitted_range: [9.2 m3/s, 46.6 m3/s]
        outside_range: hold
        basis: assumed
        source: High 2008 expects more cutthroat after high tributary flow, and gives no coefficient
    survival:
    - annual: {value: 0.594948, basis: fitted, source: 'Calibrated; 90% from 0.502 to 0.657. Prior: normal, mean 0.600,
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
        power: {value: 0.461433, basis: fitted, source: 'Calibrated; 90% from 0.244 to 0.686. Prior: normal, mean 0, sd
            0.500'}
        reference: 45 m3/s
        fitted_range: [20.1 m3/s, 165.1 m3/s]
        outside_range: hold
    movement:
    - ages: 0
      season: summer
      from: tributaries
      to:
        conant: {value: 0.634974, basis: fitted, source: 'Calibrated; 90% from 0.340 to 0.921. Prior: normal, mean 0.600,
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
          tributaries: {value: 0.101958, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from
              0.0408 to 0.226. Prior: lognormal, median 0.120, cv 0.600, kept below 0.500'}
        basis: assumed
        source: Most spawn in the main river. They were 4 to 10% of the catch at the weirs in 2001-2003 and 2005 (High
          2008)
    recruitment:
      season: summer
      steepness: {value: 0.600817, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.406
          to 0.832. Prior: normal, mean 0.600, sd 0.150, kept above 0.250 and below 0.950'}
      unfished_recruits: {value: 25169.5, basis: fitted, source: 'Calibrated; 90% from 15,169 to 61,194. Prior: lognormal,
          median 12,000, cv 1.00'}
      sd: {value: 0.465901, basis: fitted, source: 'Calibrated; 90% from 0.337 to 0.647. Prior: lognormal, median 0.500,
          cv 0.400'}
      where_spawned: true
      competition:
        cutthroat: {value: 0.39012, basis: fitted, source: 'Calibrated; 90% from 0.129 to 1.07. Prior: lognormal, median
            0.500, cv 1.00'}
        brown: {value: 0.261766, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.0738 to
            0.962. Prior: lognormal, median 0.300, cv 1.00'}
      basis: assumed
      source: Fry are not counted. The young of all three species share the river's margins
      effects:
      - metric: flow_ratio
        power: {value: -0.0676734, basis: fitted, source: 'Calibrated; 90% from −0.424 to 0.291. Prior: normal, mean 0,
            sd 0.750'}
        reference: 8
        fitted_range: [1.7, 14.9]
        outside_range: hold
        basis: assumed
        source: High 2008 expects fewer rainbow after a high ratio, and gives no coefficient
    survival:
    - annual: {value: 0.499045, basis: fitted, source: 'Calibrated; 90% from 0.419 to 0.575. Prior: normal, mean 0.550,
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
        power: {value: 0.461433, basis: fitted, source: 'Calibrated; 90% from 0.244 to 0.686. Prior: normal, mean 0, sd
            0.500'}
        reference: 45 m3/s
        fitted_range: [20.1 m3/s, 165.1 m3/s]
        outside_range: hold
    movement:
    - ages: 0
      season: summer
      from: tributaries
      to:
        conant: {value: 0.634974, basis: fitted, source: 'Calibrated; 90% from 0.340 to 0.921. Prior: normal, mean 0.600,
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
      steepness: {value: 0.615331, basis: assumed, source: 'Calibrated, but the data do not inform it; 90% from 0.420
          to 0.848. Prior: normal, mean 0.600, sd 0.150, kept above 0.250 and below 0.950'}
      unfished_recruits: {value: 5642.82, basis: fitted, source: 'Calibrated; 90% from 4,055 to 9,294. Prior: lognormal,
          median 4,000, cv 1.00'}
      sd: {value: 0.527418, basis: fitted, source: 'Calibrated; 90% from 0.381 to 0.695. Prior: lognormal, median 0.500,
          cv 0.400'}
      shares: {conant: 1}
      basis: assumed
      source: Fry are not counted. They emerge first and are the largest, so the other species do not crowd them
    survival:
    - annual: {value: 0.505356, basis: fitted, source: 'Calibrated; 90% from 0.403 to 0.573. Prior: normal, mean 0.550,
          sd 0.120, kept above 0.200 and below 0.900'}
    - ages: 0
      season: winter
      seasonal: 0.4
      basis: assumed
      source: As for cutthroat
      effects:
      - metric: winter_flow
        power: {value: 0.461433, basis: fitted, source: 'Calibrated; 90% from 0.244 to 0.686. Prior: normal, mean 0, sd
            0.500'}
        reference: 45 m3/s
        fitted_range: [20.1 m3/s, 165.1 m3/s]
        outside_range: hold
posterior: {draws: draws.csv, state: state.csv, next_year: 2008, source: 'South Fork Snake River, measured years only'}
