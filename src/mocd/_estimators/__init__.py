"""The shared bases, then each algorithm: its loop in Python, its operators in Cython."""
