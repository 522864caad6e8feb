"""Writing files: partitions, annotated graphs, and how any file is replaced."""
