# Mitro 1999 is M. G. Mitro's PhD thesis, Montana State University.
format: 1
title: Henrys Fork, fitted to the four winters of 1995 to 1998
description: >-
  Rainbow trout of age 0 in five sections below Island Park Dam (Mitro 1999), under the recorded releases.
  No older fish were counted. The priors are wide, and the prior of the flow effect is centred on none.
river: ../../scenarios/rivers/henrys_fork.yaml
start_year: 1995
years: 4
seed: 1

observations:
  - file: age0_abundance.csv      # its calendar_year puts spring 1999 in the model year 1998
    label: Young trout
    quantity: abundance
    ages: 0
    extra_error: {by: season}

  - file: winter_apparent_survival.csv
    label: Winter survival by catch rates
    columns: {model_year: winter_starting, estimate: apparent_survival}
    only: {method: cpue_ratio}
    quantity: survival
    ages: 0
    season: autumn
    until: spring
    cv: 0.5                       # assumed: none was published, and catch rate explained half the variance in abundance

  # These are ratios of the estimates above. They are given little weight, so that no survey counts twice in full.
  - file: winter_apparent_survival.csv
    label: Winter survival in Box Canyon
    columns: {model_year: winter_starting, estimate: apparent_survival}
    only: {method: abundance_ratio}
    quantity: survival
    ages: 0
    season: autumn
    until: spring
    extra_error: 1

parameters:
  # Winter habitat in Box Canyon
  species.rainbow.capacity.0.fish: {label: Winter capacity at 19.8 m³/s, bounds: [2000, 50000], log: true}
  species.rainbow.capacity.0.effects.0.power: {label: Power of late-winter release, mean: 0, sd: 3}

  # The first year. The priors on moving are centred on what marked fish showed in Mitro 1999.
  species.rainbow.survival.1.seasonal: {label: Summer survival, bounds: [0.3, 1]}
  species.rainbow.survival.2.seasonal:
    label: Survival in each half of winter
    bounds: [0.65, 1]
    source: The lower bound assumes, as Mitro 1999 concludes, that habitat and not a death rate limits Box Canyon
  species.rainbow.survival.3.seasonal: {label: Late-winter survival in Last Chance, bounds: [0.005, 0.8], log: true}
  species.rainbow.survival.4.seasonal: {label: Late-winter survival in Harriman, bounds: [0.0002, 0.2], log: true}
  species.rainbow.movement.0.to.box_canyon: {label: Share that move to Box Canyon, median: 0.01, cv: 1}
  species.rainbow.movement.0.to.pinehaven: {label: Share that move to Pinehaven, median: 0.01, cv: 1}

  # Recruitment. The shares are weights beside that of Last Chance, which takes the rest.
  species.rainbow.recruitment.alpha: {label: Recruits per egg}
  species.rainbow.recruitment.beta: {label: Crowding per egg, bounds: [5e-8, 5e-6], log: true}
  species.rainbow.recruitment.sd: {label: Yearly spread of recruitment, median: 0.4, cv: 0.5}
  species.rainbow.recruitment.shares.box_canyon: {label: Share of recruits in Box Canyon, bounds: [0.02, 1], log: true}
  species.rainbow.recruitment.shares.harriman_park: {label: Share in Harriman Park, bounds: [0.0005, 1], log: true}
  species.rainbow.recruitment.shares.harriman_east: {label: Share in Harriman East, bounds: [0.0005, 1], log: true}
  species.rainbow.recruitment.shares.pinehaven: {label: Share in Pinehaven, bounds: [0.0005, 1], log: true}

  # Older fish. They were not counted; this is fitted so that its doubt reaches the parameters above.
  species.rainbow.survival.0.annual: {label: Adult survival}

hindcast: {from: 1998}            # forecasts autumn 1998 and spring 1999
