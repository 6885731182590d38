# A made-up valley: its farms, its history of control, what it found, and its options.
population: {file: ../farms.csv}
market: field
calendar: {day: 0, date: 2005-01-01}
until: 2036-12-31
start: {seeded_farms: 0.3}
herds: {split_farms: 1, source_size_power: 0.3}
infection: {outside: 0.02}

strategies:
  tags: {description: ear tag and dam test, like: 3, dam_test: true}
  window: {description: yearly window, young_calf_window: 365, follow_up_tags: 365}
scenario: history
scenarios:
  history: {0: 1, 2020-01-01: tags}
  window: {0: 1, 2020-01-01: tags, 2027-01-01: window}
  stop: {0: 1, 2020-01-01: tags, 2027-01-01: 1}

data: ../observed.csv
fit_until: 2023
priors:
  herds.beta_between: {min: 0.02, max: 0.5, distribution: loguniform}
  neighbours.beta: [0, 0.003]
  testing.retention: [0, 0.6]
