economics:
  first_year: 2011        # the first year whose costs and losses are counted
  last_year: 2030         # the last such year
  discount_rate: 0.03     # the yearly rate of discounting to the start of the first year; an assumption
  reference: null         # the scenario that a decision is held against: what is done today; null: scenario 1, or else the first
  free_status: null       # whether the region holds the EU's free status when it decides; null: judge from the runs

# In euros. schema/economics.py says which counts each is paid for, and gives its source.
prices:
  ear_tag: 2.24           # a tag with its tissue sample
  blood_sample: 3.05      # taking a blood sample
  virus_laboratory: 3     # the laboratory's virus test of an ear tag or of blood
  antibody_laboratory: 4  # the laboratory's antibody test of blood
  confirmation_laboratory: 8  # a reactor's second test
  milk_sample: 0.75       # taking a sample of a bulk tank
  milk_laboratory: 4      # the laboratory's antibody test of bulk milk
  post_mortem: 5.24       # a virus test of a dead animal or a foetus, with its sample
  giving_a_dose: 1.64     # giving a dose of vaccine
  vaccine: 4              # the vaccine for one dose
  vaccination_visit: 20   # a visit to vaccinate a herd
  testing_visit: 63       # a visit for a retest, a sample or a whole herd's test
  tracing: 63             # a traced farm; its sample and visit are paid besides
  removal: 423            # an animal removed after a positive test
  quarantine_day: 0       # one day of quarantine for one farm
  lost_calf: 423          # a BVD abortion, a malformed calf, or an animal that dies of BVD
  pi_birth: 100           # a PI calf's poor growth and treatment
  infection: 30           # an infection's lost milk and growth, and its treatment
