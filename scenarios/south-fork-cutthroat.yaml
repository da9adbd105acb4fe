format: 1
title: Protecting cutthroat trout on the South Fork Snake
description: >-
  Rainbow trout and their hybrids are displacing native cutthroat. Which lever works: a spring freshet, more harvest
  of rainbow, or weirs on the spawning creeks? Numbers are for the 4.9 km Conant section, from where its surveys end.
  The freshet's effect is a hypothesis, which the surveys support more or less according to which years are trusted.
river: ../calibration/south_fork/fitted/river.yaml   # rivers/south_fork.yaml, calibrated
initial: calibrated

start_year: 2008
years: 25
evaluate: 2018-2032               # once the change has worked through
replicates: 2000
seed: 1
hydrology: {sequence: resample, record_years: 1986-2007, block: 5}   # runs of five years, so that droughts persist

management:                       # as in the calibration's last years
  fishing:
    - &busy_season
      section: conant
      ages: 1+
      season: [summer, autumn]
      catch_rate: 1.5
      voluntary_release: 0.85
      hooking_mortality: 0.05
      catch_per_trip: 4
      dispersion: 1
      vulnerability: {length_50: 200 mm, length_95: 260 mm}
      basis: assumed
      source: No creel figures are printed. About one capture a fish a year, mostly on flies and mostly released
    - &quiet_season {<<: *busy_season, season: [winter, spring], catch_rate: 0.4}
    - &rainbow
      species: rainbow
      section: conant
      ages: 1+
      exploitation: {value: 0.17, basis: measured, source: "The mean of 20.6% in 2005 and 13.4% in 2007, High et al. 2008"}
      voluntary_release: 0.7
      hooking_mortality: 0.05
      vulnerability: {length_50: 200 mm, length_95: 260 mm}
      basis: assumed
      source: About as many captures as of the other species
  regulations:
    - {species: cutthroat, catch_and_release: true}
    - {species: brown, bag: 2, min_length: 16 in}
  weirs:
    - {species: rainbow, efficiency: 0.28, sd: 0.27, basis: assumed, source: The mean and spread of 2001-2007 in the calibration}

alternatives:                     # the first is the baseline
  no_action:
    label: No further action
    description: Flows as in 1986 to 2007, the regulations of 2004, and weirs that often wash out.
  freshet:
    label: A 15:1 freshet
    description: Every spring, with no cut in winter flow to pay for it. No year from 1986 to 2007 quite reached 15.
    release: &freshet
      - {metric: flow_ratio, at_least: 15}
  harvest:
    label: Harvest half the rainbow
    description: Anglers keep every rainbow that they catch.
    fishing: &harvest
      - *busy_season
      - *quiet_season
      - {<<: *rainbow, exploitation: 0.5, voluntary_release: 0}
  weirs:
    label: Effective weirs
    weirs: &weirs
      - {species: rainbow, efficiency: 0.95, basis: assumed, source: The best weirs caught 90 to 98% of the run}
  all_three:
    label: All three
    release: *freshet
    fishing: *harvest
    weirs: *weirs

measures:                         # the first leads the report
  cutthroat: &survey
    {label: Cutthroat trout, quantity: abundance, species: cutthroat, ages: 1+, section: conant, season: autumn}
  rainbow: {<<: *survey, label: Rainbow trout and hybrids, species: rainbow, better: less}
  brown: {<<: *survey, label: Brown trout, species: brown}
  cutthroat_yearlings: {<<: *survey, label: Cutthroat yearlings, ages: 1}
  rainbow_yearlings: {<<: *survey, label: Rainbow yearlings, species: rainbow, ages: 1, better: less}
  yearlings: {<<: *survey, label: All yearlings, species: [cutthroat, rainbow, brown], ages: 1}
  cutthroat_share: {<<: *survey, label: Cutthroat share of yearlings, ages: 1, over: yearlings}
  yct_index:
    label: YCT index
    quantity: index
    terms: {cutthroat_yearlings: 3.083e-4, rainbow_yearlings: -2.359e-4, cutthroat_share: 2.559}
    constant: 0.1
    source: High et al. 2008, equation 12. There the share is of the catch, and here of the population
  recruit_ratio:                  # later on, futures with almost no rainbow would swamp its mean
    {<<: *survey, label: "Cutthroat per rainbow yearling", ages: 1, over: rainbow_yearlings, years: 2009-2013}

goals:
  ahead: {label: More cutthroat than rainbow yearlings for 10 years running, measure: recruit_ratio, above: 1, for_years: 10}

hypotheses:                       # one model and one set of priors, fitted to two readings of the surveys
  measured_years:
    label: Measured years only
    description: Yearling numbers that the report filled in by cohort analysis are left out.
    set: {river: ../calibration/south_fork/fitted/river.yaml}
  all_years:
    label: With the cohort-analysis years
    description: They put the cutthroat year classes of 1999 and 2000, born at low flow ratios, near zero.
    set: {river: ../calibration/south_fork/fitted/all-years/river.yaml}
