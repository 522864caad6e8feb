"""Kernels shared by all algorithms. They trust their input: the gate checks it."""
