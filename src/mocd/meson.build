python_sources = {
  '': [
    '__init__.py', '__main__.py', '_checks.py', '_convert.py', '_docs.py', '_edges.py',
    '_front.py', '_graph.py', '_labels.py', '_layout.py', '_matrix.py', '_measures.py',
    '_memory.py', '_objective_space.py', '_selection.py', '_threads.py', 'cli.py',
    'plot.py', 'py.typed', 'reduced_cost.py',
  ],
  '_command': [
    '__init__.py', 'arguments.py', 'outputs.py', 'summary.py',
  ],
  '_core': [
    '__init__.py', 'accumulator.pyi', 'assembly.pyi', 'climbers.pyi', 'coarsening.pyi',
    'csr.pyi', 'edge_list.pyi', 'level.pyi', 'measures.pyi', 'moves.pyi',
    'multilevel.pyi', 'objectives.pyi', 'pareto.pyi', 'partition.pyi', 'threads.pyi',
  ],
  '_estimators': [
    '__init__.py', 'affinity.py', 'archive.py', 'base.py', 'evolution.py',
    'exact_count.py', 'front_estimator.py', 'hpmocd.py', 'label_flight.pyi',
    'label_swarm.py', 'ladder.py', 'link_flight.pyi', 'link_swarm.py', 'louvain.py',
    'mocdpso.py', 'prism.py', 'recombination.pyi', 'reduced_cost_search.py',
    'renewal.py', 'search.py', 'shared_neighbors.pyi', 'swarm.py', 'variation.pyi',
  ],
  '_pricing': [
    '__init__.py', 'problem.py', 'restarts.pyi', 'search.py', 'state.pyi', 'steps.pyi',
    'tabu.pyi',
  ],
  'io': [
    '__init__.py', '_content.py', '_dialect.py', '_edge_list.py', '_edge_scanner.pyi',
    '_excel.py', '_gexf.py', '_gml.py', '_graphml.py', '_limits.py', '_listing.py',
    '_matrix_market.py', '_matrix_table.py', '_metis.py', '_names.pyi', '_npz.py',
    '_options.py', '_pajek.py', '_partitions.py', '_read.py', '_scanner.pyi',
    '_table.py', '_values.py', '_xml.py',
  ],
  'metrics': [
    '__init__.py', '_agreement.py', '_fronts.py', '_quality.py',
  ],
}

kernels = {
  '_core': [
    'accumulator', 'assembly', 'climbers', 'coarsening', 'csr', 'edge_list', 'level',
    'measures', 'moves', 'multilevel', 'objectives', 'pareto', 'partition', 'threads',
  ],
  '_estimators': [
    'label_flight', 'link_flight', 'recombination', 'shared_neighbors', 'variation',
  ],
  '_pricing': [
    'restarts', 'state', 'steps', 'tabu',
  ],
  'io': [
    '_edge_scanner', '_names', '_scanner',
  ],
}

foreach folder, names : python_sources
  foreach name : names
    py.install_sources(folder / name, subdir: 'mocd' / folder)
  endforeach
endforeach

# One copy of Cython's memoryview code for all kernels: a faster build, a smaller wheel.
cython_utility = custom_target(
  output: '_cython_utility.c',
  command: [meson.get_compiler('cython').cmd_array(), '-3', '--generate-shared=@OUTPUT@'],
)
py.extension_module('_cython_utility', cython_utility, subdir: 'mocd/_core', install: true)

foreach folder, names : kernels
  foreach name : names
    py.extension_module(
      name,
      folder / name + '.pyx',
      cython_args: cython_args,
      dependencies: kernel_dependencies,
      subdir: 'mocd' / folder,
      install: true,
    )
  endforeach
endforeach
