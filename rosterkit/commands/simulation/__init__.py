"""From a plan to what `simulate` plays: the `offers`, and one `pool` or agents with `skills`."""
