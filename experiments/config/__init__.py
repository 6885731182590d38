"""From overrides and YAML files to a request, with Hydra."""
