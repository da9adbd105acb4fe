format: 1
title: Winter policies for Island Park Reservoir
description: >-
  Winter water for trout comes out of spring storage for irrigators. Each policy here runs through the
  reservoir day by day, so the fish get only what it can supply.
river:
  extends: ../calibration/henrys_fork/fitted/river.yaml
  flows:
    inflow:                       # to use a daily record, change file and column here and for `dam`
      file: ../calibration/henrys_fork/island_park_seasons.csv
      column: inflow_m3s
      basis: measured
      source: Bureau of Reclamation, 1965-2020, as published in ResOpsUS; net of evaporation
    dam: null                     # no recorded release: the policies below make it
  reservoir:
    inflow: inflow
    outflow: dam
    capacity: {value: 135205 af, basis: measured, source: The commonly quoted capacity; the record peaks 6% higher}
    initial_storage: {value: 160 hm3, basis: assumed, source: Close to the record's mean for 1 July}
    min_pool: {value: 5 hm3, basis: assumed, source: No published figure was at hand}
    min_flow: {value: 3 m3/s, basis: assumed, source: No published figure was at hand}
    outlet_limit: {value: 85 m3/s, basis: assumed, source: The highest daily release in the record}
    ramping_limit: {value: 3 m3/s, basis: assumed, source: No published figure was at hand}
    irrigation:
      - {from: 04-01, to: 06-30, flow: 15 m3/s, basis: assumed, source: About the lowest spring releases in the record}
      - {from: 07-01, to: 09-30, flow: 28 m3/s, basis: assumed, source: About the mean summer release in the record}

start_year: 2025
years: 30
replicates: 1000
seed: 1
hydrology: {sequence: resample, block: 5}   # runs of five years, so that droughts persist

alternatives:
  level:
    label: Level 9 m³/s all winter
    release:
      - {flow: dam, from: 10-01, to: 01-14, set: 9 m3/s}
      - {flow: dam, from: 01-15, to: 03-31, set: 9 m3/s}
  store_first:
    label: Store first, release late
    release:
      - {flow: dam, from: 10-01, to: 01-14, set: 7 m3/s}
      - {flow: dam, from: 01-15, to: 03-31, set: 12 m3/s}
  by_storage:
    label: Late release set by January storage
    release:
      - {flow: dam, from: 10-01, to: 01-14, set: 7 m3/s}
      - flow: dam
        from: 01-15
        to: 03-31
        by_storage:
          date: 01-15
          points: [{storage: 90 hm3, release: 7 m3/s}, {storage: 165 hm3, release: 20 m3/s}]
  late_floor:
    label: 20 m³/s every late winter
    release:
      - {flow: dam, from: 10-01, to: 01-14, set: 9 m3/s}
      - {flow: dam, from: 01-15, to: 03-31, set: 20 m3/s}

measures:
  adults: {label: Adult trout in Box Canyon, quantity: abundance, ages: 2+, section: box_canyon, season: summer}
  spring_storage: {label: Storage on 1 April, quantity: storage, date: 04-01}
  filled: {label: Chance of filling by the end of June, quantity: filled, from: 04-01, to: 06-30}
  irrigation_shortfall: {label: Shortfall to irrigation, quantity: irrigation_shortfall}
  days_unmet: {label: Days the schedule was not met, quantity: days_unmet}
  late_winter_flow: {label: Late-winter release, quantity: flow_metric, metric: late_winter}

optimize:                         # riversim optimize: the most trout that cost irrigators nothing
  maximize: adults
  alternative: by_storage
  vary:
    early:                        # not below 7 m³/s, at which young fish leave
      {label: Release until 14 January, path: release.0.set, from: 7 m3/s, to: 12 m3/s}
    low:
      {label: Late release if the lake is low, path: release.1.by_storage.points.0.release, from: 3 m3/s, to: 15 m3/s}
    high:
      {label: Late release if it is full, path: release.1.by_storage.points.1.release, from: 7 m3/s, to: 30 m3/s}
  constraints:
    - {measure: filled, at_least: baseline}
    - {measure: irrigation_shortfall, at_most: baseline}
