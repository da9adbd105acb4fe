# Spawn Creek, Utah, and the water below it in the Logan River basin.
# Bernard 1976 is D. R. Bernard's MS thesis, Utah State University. It studied the creek in 1973 and 1974, with a trap
# at its mouth for one year, and not the river: everything about the river is an assumption, with a range.
# The creek's few brown trout are left out.
format: 1
name: Spawn Creek and its main river

seasons: {spring: 04-01, summer: 06-20, autumn: 09-01, winter: 11-01}   # cutthroat fry emerge in late June

sections:
  creek: {length: 2.4 km, basis: measured, source: The part surveyed in Bernard 1976}
  river: {length: 2 km, basis: assumed, source: The reach whose fish use the creek}

species:
  cutthroat:
    max_age: {value: 6, basis: assumed, source: Older fish are counted with age 6}
    growth:
      l_inf: 425 mm
      k: 0.195
      t0: -0.145
      cv: {value: 0.12, basis: assumed, source: Lengths are not printed}
      seasonal: {amplitude: 1, peak: 07-08}
      basis: fitted
      source: The 93 mean weights of Bernard 1976, table 18, turned into lengths
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: "A condition factor of 1; Bernard 1976, table 9, finds b near 3"}
    maturity: {age: 2, basis: measured, source: "Eggs are first shed just before the third birthday, Bernard 1976, table 27"}
    spawning:
      season: spring
      female_fraction: {value: 0.5, basis: assumed, source: Not printed}
      fecundity: {a: 4.47, b: 1, basis: assumed, source: "Borrowed from other waters in Bernard 1976, table 10"}
      egg_weight: {value: 0.054 g, basis: assumed, source: "A radius of 2.35 mm, Bernard 1976, table 10"}
      mortality:
        value: 0.3
        range: [0.1, 0.5]
        basis: assumed
        source: Bernard 1976 infers many deaths after spawning, and quotes 48% from another creek
      runs:
        - from: river
          to: {creek: {value: 0.09, range: [0.05, 0.15]}}
          basis: assumed
          source: "With the river's assumed stock, gives about the 28 adults that came in, Bernard 1976, table 23"
    recruitment:
      season: summer
      alpha: {value: 0.05, range: [0.025, 0.1]}
      beta: 0                     # each section's capacity does the crowding
      sd: 0.5
      where_spawned: true
      basis: assumed
      source: Survival from egg to fry was not measured
    survival:
      - annual: {value: 0.55, range: [0.45, 0.65], basis: assumed, source: Not studied in the river; includes angling}
      - section: creek
        annual: {value: 0.62, range: [0.5, 0.72]}
        sd: 0.1
        basis: assumed
        source: "With emigration, gives about the numbers at age of Bernard 1976, table 12"
    capacity:
      - ages: 0
        season: summer
        section: creek
        form: beverton_holt
        fish: {value: 650, range: [400, 1000]}
        sd: 0.4
        competition: {brook: {value: 0.5, range: [0, 1]}}
        basis: assumed
        source: With alpha, gives about the 483 fry of October 1973 in Bernard 1976
      - ages: 0
        season: summer
        section: river
        form: beverton_holt
        fish: {value: 1000, range: [500, 2000]}
        sd: 0.4
        basis: assumed
        source: Not studied
      - ages: 0                   # the creek's fry have joined the river's by now
        season: winter
        section: river
        form: beverton_holt
        fish: {value: 2000, range: [800, 5000]}
        basis: assumed
        source: Not studied. It decides how much an extra fry is worth to the river
    movement:
      - ages: 0
        season: autumn
        from: creek
        to: {river: {value: 0.55, range: [0.4, 0.7]}}
        basis: assumed
        source: "Gives about the 229 fry that left in 1974, mostly in October, Bernard 1976, table 23"
      - ages: 1-2
        season: winter
        from: creek
        to: {river: {value: 0.2, range: [0.1, 0.3]}}
        basis: assumed
        source: "A net 38 of the 166 counted in October 1973 left within the year, Bernard 1976, tables 12 and 23"

  brook:                          # they stay in the creek
    max_age: {value: 4, basis: measured, source: "The oldest in Bernard 1976, table 19"}
    plus_group: false
    growth:
      l_inf: 314 mm
      k: 0.325
      t0: -0.557
      cv: {value: 0.12, basis: assumed, source: Lengths are not printed}
      seasonal: {amplitude: 1, peak: 06-25}
      basis: fitted
      source: The 59 mean weights of Bernard 1976, table 19, turned into lengths
    weight: {a: 1.0e-5, b: 3, basis: assumed, source: "A condition factor of 1; Bernard 1976, table 9, finds b near 3"}
    maturity: {age: 1, basis: measured, source: "Eggs are first shed in the second autumn, Bernard 1976, table 27"}
    spawning:
      season: winter
      female_fraction: {value: 0.5, basis: assumed, source: Not printed}
      fecundity: {a: 8.4e-6, b: 3.23, basis: assumed, source: "Borrowed from other waters in Bernard 1976, table 10"}
      egg_weight: {value: 0.04 g, basis: assumed, source: "A diameter of 4.2 mm, Bernard 1976, table 10"}
    recruitment:
      season: spring
      alpha: {value: 0.08, range: [0.05, 0.15]}
      beta: 0
      sd: 0.7
      shares: {creek: 1}
      basis: assumed
      source: Not measured; high enough for a closed stock to have lasted. Bernard 1976 found strong and weak year classes
    survival:
      - annual: {value: 0.5, range: [0.35, 0.7]}
        sd: 0.2
        basis: assumed
        source: "Ages 1 to 3 were about equally many in 1973, but only a sixth lived a year more, Bernard 1976, tables 13 and 16"
    capacity:
      - ages: 0
        season: summer
        section: creek
        form: beverton_holt
        fish: {value: 60, range: [30, 100]}
        basis: assumed
        source: "With alpha, gives about the 35 to 101 brook trout of Bernard 1976, table 13"
