# For `bvd calibrate`, with the observations in `data`.
fit_until: null           # the last year that is fitted; later ones are only predicted
priors: null              # keys with ranges or distributions, written as `factors` are
biology: null             # a fit, or `shipped`: its posterior of the shared keys becomes their prior
shared_priors:            # keys and sections that have one value in all regions of a joint fit
  [infection.beta_pi, infection.beta_ti, infection.duration, infection.calf_mortality, infection.foetus,
   infection.maternal_protection, herds.beta_between, herds.source_size_power, lifetimes.pi,
   neighbours.beta, contacts.beta, testing.sensitivity, testing.specificity, screening.sensitivity,
   screening.specificity, screening.confirmation, milk, vaccination.efficacy, vaccination.protection]

calibration:
  waves: [200, 120, 100, 100]  # runs in each round of the fit; the first is drawn from the priors
  predictive_runs: 200    # final runs with posterior draws, which show the fit and its predictions
  draws: 250              # posterior draws that are kept in each of four chains
  observation_error: 0.05 # relative error of an observation that has none of its own
  model_error: 0.1        # relative error by which even the best parameters may miss a year
