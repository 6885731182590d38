# For `bvd calibrate`, with the observations in `data`.
fit_until: null           # the last year that is fitted; later ones are only predicted
priors: null              # keys with ranges or distributions, written as `factors` are

calibration:
  waves: [200, 120, 100, 100]  # runs in each; the first is drawn from the priors
  predictive_runs: 200    # runs of posterior draws, which alone count as fit and prediction
  draws: 250              # kept in each of four chains
  observation_error: 0.05 # relative; for an observation that has none of its own
  model_error: 0.1        # relative; by how much the model may miss a year even at its best
