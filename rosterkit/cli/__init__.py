"""The command line: options, streams and exit codes around `rosterkit.commands`."""
