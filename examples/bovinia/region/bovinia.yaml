# Bovinia, a made-up country that has tagged its calves since 2019.
defaults: [/country@_global_, _self_]

population: {file: herds.csv, every: 4}
market: field
calendar: {day: 0, date: 2002-01-01}
until: 2040-12-31

strategies:
  keep_tags: {description: ear tags, ear_tag: true, quarantine: true}
  mixed:                  # by size alone, since the herd list has no types
    description: tags or window by herd size
    by_farm: [{size: {max: 175}, strategy: tags_only}, {strategy: serology}]
scenarios:
  history: &history {0: 1, 2019-01-01: keep_tags}
  keep_tags: *history
  serology: {<<: *history, decision: serology}
  mixed: {<<: *history, decision: mixed}
  survey: {<<: *history, decision: survey}
  watchful: {<<: *history, decision: watchful}
  stop: {<<: *history, decision: stop}
economics: {reference: keep_tags}

biology: shipped
fit_until: 2023
priors:
  testing.retention: [0, 0.5]
calibration: {waves: [120, 80, 80], predictive_runs: 60}
