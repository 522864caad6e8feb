"""Reading graphs from files: one module a format, and one that recognises them."""

# The command uses these too; only those in __all__ are public.
from mocd.io._formats import FORMATS as FORMATS
from mocd.io._partitions import read_partition as read_partition
from mocd.io._read import Source as Source
from mocd.io._read import read_graph
from mocd.io._read import read_source as read_source
from mocd.io._snapshots import read_snapshots
from mocd.io._write.annotated import annotated_graph as annotated_graph
from mocd.io._write.files import check_writable as check_writable
from mocd.io._write.files import is_stream as is_stream
from mocd.io._write.files import write_file as write_file
from mocd.io._write.partitions import csv_cells as csv_cells
from mocd.io._write.partitions import partition_as_json as partition_as_json
from mocd.io._write.partitions import table_as_csv as table_as_csv
from mocd.io._write.partitions import table_as_parquet as table_as_parquet
from mocd.io._write.xml import Look as Look

__all__ = ["read_graph", "read_snapshots"]
