"""It offers only Cython functions."""
