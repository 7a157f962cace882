"""The version of lbandit."""

__version__ = "0.4.0"
