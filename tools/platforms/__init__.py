"""Building and checking mocd for other platforms, on a Debian machine with x86-64."""
