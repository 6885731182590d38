"""From a study to statistics, costs and benefits: functions from dataset to dataset."""
