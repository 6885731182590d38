"""Reading what users give: configuration, farm lists and the original program's files."""
