"""Single animals and contacts: replaying a run, and tracing through its events."""
