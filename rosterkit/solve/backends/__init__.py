"""What the methods run on: HiGHS, PuLP, compiled code and the deadline."""
