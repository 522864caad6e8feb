"""
Single cells
============

scanpy ships 700 blood cells with their graph of neighbours. One call clusters them at
the scale that the data supports, and at a few others.
"""

import scanpy as sc

import mocd

cells = sc.datasets.pbmc68k_reduced()
mocd.tl.hpmocd(cells)
finest = f"mocd_{cells.uns['mocd']['scales'][-1]}"
sc.pl.umap(
    cells, color=["mocd", finest, "mocd_confidence"], legend_loc="on data", show=False
)

# %%
# The tree shows how clusters split from one scale to the next.

mocd.plot.tree(mocd.HPMOCD(random_state=0).fit(cells.obsp["connectivities"]))
