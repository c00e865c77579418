"""One folder a command, each with its input, run, result and export."""
