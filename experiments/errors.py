"""Errors that are the user's to mend. The command line prints them without a traceback."""


class BvdError(Exception):
    """Something went wrong, and the message says what to do about it."""


class InputError(BvdError, ValueError):
    """A setting, a file or a store cannot be used as given."""


class RunsFailedError(BvdError):
    """Some runs failed. All others are stored."""
