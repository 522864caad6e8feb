"""Times as people write them, and the windows that they fall in."""
