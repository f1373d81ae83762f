"""The command `chy`: argument parsing and display."""
