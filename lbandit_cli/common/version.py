"""The version of lbandit."""

__version__ = "0.2.0"
