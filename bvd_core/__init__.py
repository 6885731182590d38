"""The BVD model: one run on one thread.

`solver` orders the events of the `rules`, and `simulation.Simulation` drives it from Python.
The core trusts its input: `bvd_experiments` checks every value first.
"""


class HerdTooLargeError(RuntimeError):
    """A herd has outgrown its limit."""
