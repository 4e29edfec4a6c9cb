"""The command line: read arguments, call Database, present the answer."""
