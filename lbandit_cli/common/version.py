"""The version of lbandit."""

__version__ = "0.3.0"
