"""Reference figures and small inputs for the tests of staffing and simulation."""

import csv
from datetime import date
from pathlib import Path

import numpy as np

from rosterkit.model.clock import midnight
from rosterkit.model.demand import Calls

MONDAY = date(2027, 2, 1)

REFERENCE = [
    {name: float(value) for name, value in row.items()}
    for row in csv.DictReader(Path(__file__).with_name("erlang-a.csv").read_text().splitlines())
]
"""Erlang A from 40-digit quadrature. A short abandon is one within 5 s."""


def calls_of(volumes, aht=np.nan, patience=np.nan, interval=30, hour=0):
    """Consecutive intervals from an hour on MONDAY."""
    volumes = np.array(volumes, dtype=float)
    starts = midnight(MONDAY) + 60 * hour + interval * np.arange(len(volumes))
    aht, patience = (np.zeros_like(volumes) + times for times in (aht, patience))
    return Calls(interval, starts, volumes, aht, patience)
