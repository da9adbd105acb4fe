title: North Fork Clearwater bull trout since the closure
format: 1
description: >-
  The paper prints ten usable numbers; its yearly redd counts and its ages are only in figures. They are used to find
  the fish alive at the end of 2008, with the biology held at the published model 1. They cannot tell how large the
  stock will grow. The paper prints no error for any of them, so every error here is an assumption.
river: ../../scenarios/rivers/clearwater.yaml
start_year: 1994
years: 15
initial:
  - {total: 150, ages: 5+}
management:
  fishing:                        # it shapes the ages of 1994, and ends with that year
    - {exploitation: 0.2, ages: 4+, years: 1993-1994, basis: assumed, source: Harvest before the closure was not measured}

observations:
  - file: spawners.csv
    label: Spawners
    columns: {estimate: spawners}
    quantity: spawners
    cv: 0.25
    extra_error: 0
  - file: redds.csv               # counts over all surveyed reaches are left out, as the reaches changed
    label: Redds in Bostonia and Placer creeks
    columns: {estimate: redds}
    only: {streams: bostonia_and_placer}
    quantity: redds
    cv: poisson
    extra_error: 0.3
  - rows:                         # the paper gives 4 redds, and a 31-fold rise. These streams include the two above
      - {year: 1994, estimate: 4}
      - {year: 2007, estimate: 124}
    label: Redds in six streams
    quantity: redds
    cv: poisson
    extra_error: 0.3
  - file: adult_length.csv
    label: Mean length of fish over 350 mm
    columns: {estimate: mean_length_mm}
    quantity: mean_length
    min_length: 350 mm
    cv: 0.04
    extra_error: 0

parameters:
  initial.0.total: {label: Adults in 1994, bounds: [20, 2500], log: true}
  management.fishing.0.exploitation: {label: Share kept each year before the closure, bounds: [0.02, 0.35]}
  species.bull.recruitment.sd: {label: Spread of recruitment}
