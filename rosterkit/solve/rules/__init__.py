"""The working rules, a file for each family. Every solver but ILP1 learns them from here."""
