economics:
  first_year: 2011        # the first year whose costs and losses are counted
  last_year: 2030         # the last such year
  discount_rate: 0.03     # the yearly rate of discounting to the start of the first year; an assumption
  currency: EUR           # the currency that the prices are in; nothing is converted
  reference: null         # the scenario that a decision is held against: what is done today; null: scenario 1, or else the first
  free_status: null       # whether the region holds the EU's free status when it decides; null: judge from the runs
  years_after: 30         # years after the runs for which a decision values what they leave; an assumption

# What control adds to a farm's costs, and what the disease takes. A price is a number, a uniform
# distribution [min, max], or a triangular one [min, mode, max]. conf/economics.yaml has the sources.
prices:
  # Every calf needs an identity tag anyway. At most the whole subsidy for a tag with a sample,
  # Schleswig-Holstein, 2020; the lower end is an assumption.
  ear_tag: [0.3, 2.24]                 # what a tissue sample adds to the price of a tag
  # Subsidy rates, Mecklenburg-Vorpommern.
  blood_sample: [2.1, 4]               # taking a blood sample
  # Assumption. An Irish tag with its test cost about 3.30 in 2016 (Irish Farmers Journal; secondary).
  virus_laboratory: [1.5, 3, 4.5]      # the laboratory's virus test of an ear tag or of blood
  # Assumption.
  antibody_laboratory: [2, 4, 6]       # the laboratory's antibody test of blood
  # Assumption: twice the first test, on the same blood.
  confirmation_laboratory: [4, 8, 12]  # a reactor's second test
  # Subsidy rates, Mecklenburg-Vorpommern.
  milk_sample: [0.5, 1]                # taking a sample of a bulk tank
  # Assumption.
  milk_laboratory: [2, 4, 6]           # the laboratory's antibody test of bulk milk
  # Assumption: a sampling tag with its test, and no necropsy.
  post_mortem: [2.62, 5.24, 7.86]      # a virus test of a dead animal or a foetus, with its sample
  # Subsidy rate, Schleswig-Holstein; the range is an assumption.
  giving_a_dose: [0.82, 1.64, 2.46]    # giving a dose of vaccine
  # Assumption.
  vaccine: [2, 4, 6]                   # the vaccine for one dose
  # Subsidy rate, Schleswig-Holstein; the range is an assumption.
  vaccination_visit: [10, 20, 30]      # a visit to vaccinate a herd
  # A vet's visit in Ireland (Stott et al. 2012); the range is an assumption.
  testing_visit: [31.5, 63, 94.5]      # a visit for a retest, a sample or a whole herd's test
  # Assumption: as much office work as a vet's visit costs.
  tracing: [31.5, 63, 94.5]            # a traced farm; its sample and visit are paid besides
  # Assumption: a calf's value, which is 396 (female) to 450 (male) in Stott et al. 2012.
  removal: [211.5, 423, 634.5]         # an animal removed after a positive test
  # Assumption.
  quarantine_day: 0                    # one day of quarantine for one farm
  # Assumption: a calf's value, as for a removal.
  lost_calf: [211.5, 423, 634.5]       # a BVD abortion, a malformed calf, or an animal that dies of BVD
  # Assumption.
  pi_birth: [50, 100, 150]             # a PI calf's poor growth and treatment
  # Assumption, chosen so that all endemic losses span the published ones: from about 15 a cow and
  # year (Thomann et al. 2017; secondary) to 67 an animal and year (Pinior et al. 2019).
  infection: [10, 170]                 # an infection's lost milk and growth, and its treatment
