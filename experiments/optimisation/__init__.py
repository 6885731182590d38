"""The search for the best option."""
