"""The plan as arrays: days, shifts and breaks, cover, and agents with their past."""
