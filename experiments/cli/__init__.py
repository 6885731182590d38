"""The `bvd` command."""
