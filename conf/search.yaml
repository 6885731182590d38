# For `bvd search`.
levers: null              # keys of strategies with their ranges, or a list of `default_levers`; null: all of those
default_levers: {}        # the levers that are searched unless you choose others; a region brings its own

search:
  default_strategy: null  # the strategy whose levers are searched, unless `strategy` names one
  start: null             # the day, date or milestone on which the options begin; null: `trial.start`
  until: null             # the runs last at least to this date, unless you set `until` or `days`
  options: [60, 40, 28, 20, 14]  # options in each round
  seeds: [3, 5, 8, 12, 20]  # seeds in each round; no seed serves twice
  finalists: 4            # options of the last round that run again on fresh seeds
  final_seeds: 40         # the number of those seeds
  beside: []              # further strategies to run with the finalists
