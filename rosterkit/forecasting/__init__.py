"""From a history of calls to a forecast. docs/forecast.md explains the method."""
