# The market of the authors' own scenario files.
defaults: [paper, _self_]

pregnant_only: false
round_outward: true
offer_by_group: true
