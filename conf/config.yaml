defaults:
  - _self_
  - model
  - farming
  - control
  - movements
  - strategies
  - scenarios
  - economics
  - sensitivity
  - calibration
  - search
  - population: demo
  - market: paper
  - industry: none
  - cluster: local
  - region: none
  - optional user@_global_: settings  # the files of --config-dir

# What to run
scenario: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13]  # the scenarios to run: one name or a list; `bvd list` shows them
strategy: null            # strategies to run in place of `scenario`, each after the lead-in under `trial`
seed: 2333600960          # the first seed, or a list of seeds
replicates: null          # number of seeds, counted up from each `seed`; null: 1 for a list, else `default_replicates`
default_replicates: 5     # number of seeds, if `seed` is one number and `replicates` is null
days: 20000               # days that a run lasts; a multiple of `log_interval`
until: null               # the last date, in place of `days`; the run ends at the next logged time
log_interval: 5           # days between logged times
calendar: {day: 10000, date: "2011-01-01"}  # one day of the run, and its date
introduce: []             # animals brought to a farm: {day, farm, age, state, foetus, days_pregnant, female}
growth_limit: 10          # a run fails if a herd outgrows this many times its quota, plus 100
posterior: null           # a fit, of which each seed gets one draw; `region`: the region's own
runs_per_draw: 1          # consecutive seeds that share a draw, which tells uncertainty from stochastic variation
data: null                # observations, to fit or to show in the report; `region`: the region's own

# Where it goes
out: null                 # the store; null: in results/, named after the settings
overwrite: false          # replace the study at `out`, instead of resuming or extending it
edition: null             # the edition of the regions; null: that of the store or fit, or else the latest
dry_run: false            # only print the plan
record:
  farms: false            # also store the states of each farm
