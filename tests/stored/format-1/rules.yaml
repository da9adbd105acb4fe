format: 1
river:
  seasons: {summer: 06-01, winter: 12-01}
  sections: {canyon: {length: 4 km}, flats: {length: 6 km}}
  species:
    rainbow:
      max_age: 7
      growth: {l_inf: 21 in, k: 0.3, t0: -0.3, cv: 0.1}
      recruitment: {season: summer, fixed: 20000, sd: 0.5}
      survival: {annual: 0.55}
start_year: 2025
management:
  fishing:                        # what anglers do
    - effort: 12000
      catchability: 6.0e-5
      vulnerability: {length_50: 8 in, length_95: 10 in}
      voluntary_release: 0.4
      hooking_mortality: 0.08
      hours_per_trip: 4
      dispersion: 1
  regulations:                    # what they may keep
    - {bag: 6, bag_over: {length: 16 in, bag: 2}}
alternatives:
  current: {}
  slot:                           # its list replaces the whole list above
    regulations:
      - {bag: 2, protected_slot: [12 in, 16 in]}
      - {section: canyon, season: winter, closed: true}
  stock_weak_years:
    stocking:
      - {section: flats, season: summer, age: 1, number: 4000, survival: 0.7, cost: 1.5,
         when: {measure: fry, below: 12000, error_cv: 0.3}}
measures:
  big_fish: {quantity: abundance, min_length: 16 in}
  kept: {quantity: harvest}
  fry: {quantity: abundance, ages: 0}
