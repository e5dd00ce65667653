"""What can be proven without a search: daily minima, counting terms and conflicts."""
