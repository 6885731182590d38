"""The defaults, as Hydra YAML files, and their typed schema."""
