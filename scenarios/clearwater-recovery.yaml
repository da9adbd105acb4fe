format: 1
title: Bull trout recovery in the North Fork Clearwater
description: >-
  Harvest closed in 1994, and the goal is 5,000 adults. Will it be met, and can harvest reopen?
  The results are those of the first of two published recruitment models. The second levels off below the goal.
river: ../calibration/clearwater/fitted/river.yaml   # rivers/clearwater.yaml, with a calibrated start

start_year: 2009
years: 60
replicates: 2000
seed: 1
initial: calibrated               # the paper starts in 2005, from {total: 2550, ages: 5+}

management:
  fishing:
    - exploitation: {value: 0.1, range: [0.03, 0.25]}
      ages: 4+                    # when harvest is open
      basis: assumed
      source: No harvest has been measured. Fish of 350 mm, about age 4, take a hook
  regulations:
    - {catch_and_release: true}

alternatives:                     # the first is the baseline
  closed:
    label: Harvest stays closed
  reopen_now:
    label: Reopen at once
    regulations: []
  reopen_at_goal:
    label: Reopen for good at 5,000 adults
    regulations:
      - {catch_and_release: true}
      - {catch_and_release: false, when: {measure: adults, above: 5000, error_cv: 0.2, permanent: true, basis: assumed}}
  open_above_goal:
    label: Open only after a count above 5,000
    regulations:
      - {catch_and_release: true}
      - {catch_and_release: false, when: {measure: adults, above: 5000, error_cv: 0.2, basis: assumed}}

measures:                         # the first leads the report
  adults: {label: Adult bull trout, quantity: abundance, ages: 5+}
  kept: {label: Fish kept, quantity: harvest}
  spawners: {label: Spawners, quantity: spawners}
  big_fish: {label: Fish over 500 mm, quantity: abundance, min_length: 500 mm}

goals:
  recovery: {label: "5,000 adults by 2030", measure: adults, at_least: 5000, by: 2030}
  lasting: {label: "5,000 adults for ten years running", measure: adults, at_least: 5000, for_years: 10}
  floor:
    label: A fall below 1,000 spawners
    measure: spawners
    below: 1000
    source: The least that keeps genetic variation, as cited by Erhardt and Scarnecchia 2014

hypotheses:                       # the two published recruitment models, which differ only in crowding
  model_1:
    label: "Model 1: room to grow"
    description: The stock's limit is read from a logistic curve through the redd counts.
    set: {river.species.bull.recruitment.beta: 7.73e-7}
  model_2:
    label: "Model 2: nearly full"
    description: Recruitment was already at its limit in 2005. The paper advises this cautious model for now.
    set: {river.species.bull.recruitment.beta: 1.23e-6}
