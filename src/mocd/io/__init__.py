"""Reading graphs from files: one module a format, and one that recognises them."""

# The command uses these too; only those in __all__ are public.
from mocd.io._annotated import ANNOTATED_FORMATS as ANNOTATED_FORMATS
from mocd.io._annotated import annotated_graph as annotated_graph
from mocd.io._formats import FORMATS as FORMATS
from mocd.io._partitions import csv_cells as csv_cells
from mocd.io._partitions import partition_as_csv as partition_as_csv
from mocd.io._partitions import partition_as_json as partition_as_json
from mocd.io._partitions import read_partition as read_partition
from mocd.io._read import read_graph

__all__ = ["read_graph"]
