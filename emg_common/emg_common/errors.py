"""The error that a user can mend."""


class UserError(Exception):
    """Bad input or a missing part. The message names the cause and needs no traceback."""
