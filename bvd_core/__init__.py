"""The BVD model: one run on one thread.

The rules are in `breeding`, `lifetimes`, `infection`, `testing`, `vaccination`, `market` and
`arrivals`; `solver` orders their events, and `simulation.Simulation` drives it from Python.
The core trusts its input: `bvd_experiments` checks every value first.
"""


class HerdTooLargeError(RuntimeError):
    """A herd has outgrown its limit."""
