"""How a run is made fast and kept true."""
