# @package _global_
# All farms are alike, and the market trades their surplus.
farm_types: {}
