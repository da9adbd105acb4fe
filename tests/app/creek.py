"""A small study in three files and two folders, as a user might keep it."""

import io
import zipfile

from small_studies import write_flow

RIVER = """\
format: 1
name: Test Creek
seasons: {summer: 07-01, winter: 11-01}
sections: {upper: {length: 4 km}, lower: {length: 2 mi}}
flows:
  dam: {file: ../data/dam.csv}
flow_metrics:
  winter: {flow: dam, statistic: mean, from: 01-15, to: 03-31}
species:
  trout:
    max_age: 5
    growth: {l_inf: 500 mm, k: 0.35, cv: 0.1}
    weight: {a: 1e-5, b: 3}
    recruitment:
      season: summer
      fixed: 5000
      sd: 0.2
      effects: {metric: winter, power: 1, reference: 10 m3/s, fitted_range: [8, 13]}
    survival: {annual: {value: 0.6, range: [0.5, 0.7], basis: assumed}}
"""
STUDY = """\
format: 1
title: Test Creek
river: rivers/creek.yaml
start_year: 2025
years: 12
replicates: 200
seed: 7
management:
  fishing:
    effort: {value: 2000, basis: measured, source: Creel survey}
    catchability: 3e-4
    hooking_mortality: {value: 0.05, range: [0.02, 0.1]}
    hours_per_trip: 4
    dispersion: 1.5
  regulations: {min_length: 200 mm, source: The rule book}
alternatives:
  current:
  floor:
    label: Floor of 12
    release:
      - {flow: dam, from: 01-15, to: 03-31, at_least: 12 m3/s}
measures:
  adults: {label: Adults, quantity: abundance, ages: 2+}
  kept: {label: Kept, quantity: harvest}
  weight: {label: Weight, quantity: biomass}
goals:
  plenty: {measure: adults, at_least: 3200, by: 2032}
"""


def write_creek(folder, study=STUDY, river=RIVER):
    """Gives the study, the river and the flow record."""
    paths = [folder / "creek-study.yaml", folder / "rivers" / "creek.yaml", folder / "data" / "dam.csv"]
    for path in paths:
        path.parent.mkdir(parents=True, exist_ok=True)
    paths[0].write_text(study, encoding="utf-8")
    paths[1].write_text(river, encoding="utf-8")
    write_flow(paths[2], "2000-07-01", "2006-06-30", lambda day: 6 + day.year % 5 * 2)
    return paths


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return packed.getvalue()
