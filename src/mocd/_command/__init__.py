"""The parts of the ``mocd`` command."""
