"""Recorded movements: moves, stays, or arrivals and departures."""
