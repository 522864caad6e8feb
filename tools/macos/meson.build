# Apple's compiler understands OpenMP but ships no runtime, so this sets `openmp` to LLVM's.
fs = import('fs')

if get_option('libomp_prefix') != ''
  prefixes = [get_option('libomp_prefix')]
else
  # conda's comes first, since the other packages of a conda environment load that one.
  prefixes = run_command(
    py, '-c', 'import os, sys; print(sys.base_prefix); print(os.getenv("CONDA_PREFIX", ""))',
    check: true,
  ).stdout().strip().split('\n')
  brew = find_program('brew', '/opt/homebrew/bin/brew', '/usr/local/bin/brew', required: false)
  if brew.found()
    prefixes += run_command(brew, '--prefix', 'libomp', check: false).stdout().strip()
  endif
endif

foreach prefix : prefixes
  if prefix == '' or not fs.exists(prefix / 'lib/libomp.dylib')
    continue
  endif
  flags = ['-Xpreprocessor', '-fopenmp', '-I' + prefix / 'include']
  libraries = ['-L' + prefix / 'lib', '-Wl,-rpath,' + prefix / 'lib', '-lomp']
  # It may lack its header, or be built for the other processor.
  if compiler.links(
    '#include <omp.h>\nint main(void) { return omp_get_max_threads() + _OPENMP; }',
    args: flags + libraries,
    name: 'libomp in ' + prefix,
  )
    openmp = declare_dependency(
      compile_args: flags, link_args: libraries, sources: files('old_libomp.c'),
    )
    break
  endif
endforeach

if get_option('libomp_prefix') != '' and not openmp.found()
  error('No libomp for this processor is in', get_option('libomp_prefix'))
endif
