"""The rules, which read against the model's page."""
