# The values that the regions share, and what they could do in place of their strategy `keep_tags`.
defaults: [field_values, _self_]

strategies:
  serology:
    description: yearly window + follow-up tags
    like: keep_tags
    ear_tag: false
    test_before_trade: false
    young_calf_window: 365
    follow_up_tags: 365
  stop: {description: stop all control}
