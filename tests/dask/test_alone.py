import socket
import subprocess
import sys

import psutil
import pytest

pytest.importorskip("distributed")

SCRIPT = """
import dask.dataframe as dd, distributed, networkx as nx, psutil
from mocd import DaskHPMOCD

def hosts():
    own = psutil.Process().net_connections()
    return {each.laddr.ip for each in own if each.status == "LISTEN"}

def seen(table):
    assert hosts() == {"127.0.0.1"}
    return table

table = nx.to_pandas_edgelist(nx.ring_of_cliques(6, 5))
edges = dd.from_pandas(table, 2).map_partitions(seen, meta=table[:0])
print(DaskHPMOCD(random_state=0).fit(edges).n_clusters_, hosts())
"""


def test_without_a_client_a_plain_script_gets_a_cluster_on_loopback_that_closes(
    tmp_path,
):
    with socket.create_server(("127.0.0.1", 0)):
        if not psutil.Process().net_connections():
            pytest.skip("this system does not say whose a socket is, as Wine does not")
    (script := tmp_path / "script.py").write_text(SCRIPT)
    done = subprocess.run([sys.executable, script], capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("6 set()\n", "")
