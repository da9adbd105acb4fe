format: 1
extends: calibration.yaml
title: South Fork Snake River, with the cohort-analysis years
description: >-
  The same model and priors as the fit to measured years, with the yearling numbers that the report filled in by
  cohort analysis. These were worked back from later surveys, so they cannot be used in a hindcast.
leave_out: null
hindcast: null
