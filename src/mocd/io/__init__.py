"""Reading graphs from files: one module a format, and one that recognises them."""

# The command uses these too; only those in __all__ are public.
from mocd.io._folder.files import files_in as files_in
from mocd.io._folder.files import pieces_of as pieces_of
from mocd.io._folder.piece import ACCOUNT as ACCOUNT
from mocd.io._folder.piece import Piece as Piece
from mocd.io._formats import FORMATS as FORMATS
from mocd.io._hierarchy import read_hierarchy as read_hierarchy
from mocd.io._options import Options as Options
from mocd.io._partitions import read_history as read_history
from mocd.io._partitions import read_partition as read_partition
from mocd.io._read import Source as Source
from mocd.io._read import read_graph
from mocd.io._read import read_source as read_source
from mocd.io._read import reading_of as reading_of
from mocd.io._snapshots import read_snapshots
from mocd.io._write.annotated import annotated_graph as annotated_graph
from mocd.io._write.dynamic import dynamic_gexf as dynamic_gexf
from mocd.io._write.files import check_writable as check_writable
from mocd.io._write.files import is_same_file as is_same_file
from mocd.io._write.files import is_stream as is_stream
from mocd.io._write.files import write_file as write_file
from mocd.io._write.partitions import csv_cells as csv_cells
from mocd.io._write.partitions import partition_as_json as partition_as_json
from mocd.io._write.partitions import table_as_csv as table_as_csv
from mocd.io._write.partitions import table_as_parquet as table_as_parquet
from mocd.io._write.xml import Look as Look

__all__ = ["read_graph", "read_snapshots"]
