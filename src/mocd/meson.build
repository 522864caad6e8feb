# Each package, with its kernels. Python files need no entry.
packages = {
  '_core': [
    'accumulator', 'agreement', 'assembly', 'changes', 'components', 'csr', 'deadline',
    'measures', 'null_model', 'objectives', 'pareto', 'partition', 'relabelling',
    'renumbering', 'rewiring', 'schedule', 'survey',
  ],
  '_core/multilevel': [
    'annealing', 'contraction', 'cores', 'engine', 'level', 'local_search', 'merging',
    'moves', 'refinement', 'repair', 'sweeps',
  ],
  '_dask': ['rounds', 'texts'],
  '_evidence': [],
  '_features': [],
  '_fit': [],
  '_front': [],
  '_graph': [],
  '_hierarchy': ['arrivals', 'branches', 'leaves', 'search'],
  '_hpmocd': ['recombination', 'variation'],
  '_labels': [],
  '_louvain': [],
  '_mocdpso': ['locus_particles'],
  '_neighbors': [],
  '_pricing': ['gains', 'published_tabu', 'restarts', 'state', 'steps', 'tabu'],
  '_prism': ['climb', 'particles', 'shared_neighbors'],
  '_search': [],
  '_temporal': [],
  '_update': [],
  '_utils': ['openmp'],
  '_views': [],
  'cli': [],
  'io': [],
  'io/_text': ['edge_scanner', 'names', 'scanner'],
  'metrics': [],
  'plot': [],
  'tl': [],
}

# These only direct the others, or wait for memory: light optimisation builds sooner.
undemanding = [
  'accumulator', 'annealing', 'assembly', 'deadline', 'engine', 'level', 'local_search',
  'merging', 'openmp', 'recombination', 'repair', 'restarts', 'schedule',
]

py.install_sources(
  '__init__.py', '__main__.py', '_networkx.py', 'py.typed', 'reduced_cost.py',
  subdir: 'mocd',
)

# One copy of Cython's memoryview code for all kernels: a faster build, a smaller wheel.
cython_utility = custom_target(
  output: '_cython_utility.c',
  command: [py, '-m', 'cython', '-3', '--generate-shared=@OUTPUT@'],
)
py.extension_module(
  '_cython_utility',
  cython_utility,
  override_options: ['optimization=0'],
  subdir: 'mocd/_utils',
  install: true,
)

kernel_sources = []
c_names = []
foreach folder, kernels : packages
  foreach name : kernels
    kernel_sources += folder / name + '.pyx'
    c_names += name + '.c'
  endforeach
endforeach
c_files = custom_target(
  'kernels',
  input: kernel_sources,
  output: c_names,
  depfile: c_names[0] + '.d',
  command: [
    py, files('../../tools/translate_kernels.py'), meson.current_source_dir(), '@DEPFILE@',
    cython_args,
  ],
)

index = 0
foreach folder, kernels : packages
  sources = ['intrinsics.h']
  foreach name : kernels
    sources += [name + '.pyx', name + '.pxd']
    py.extension_module(
      name,
      c_files[index],
      override_options: name in undemanding ? ['optimization=1'] : [],
      dependencies: kernel_dependencies,
      include_directories: '_core',
      subdir: 'mocd' / folder,
      install: true,
    )
    index += 1
  endforeach
  install_subdir(
    folder,
    install_dir: py.get_install_dir() / 'mocd' / folder,
    strip_directory: true,
    install_tag: 'python-runtime',
    exclude_files: sources,
    exclude_directories: ['__pycache__', 'multilevel', '_text'],
  )
endforeach
