"""What cells spell: dates, times, durations, numbers and codes."""
