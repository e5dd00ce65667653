"""From call volumes to a proven-minimum, audited call-centre roster."""

__version__ = "0.1.0"
