"""The type and allowed values of every setting. The defaults are in the YAML files."""
