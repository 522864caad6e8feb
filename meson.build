# Cython is not named as a language: we call it ourselves, and Meson's check of it is slow.
project(
  'mocd', 'c',
  meson_version: '>=1.3.0',
  default_options: ['buildtype=release', 'c_std=c11'],
)

py = import('python').find_installation(pure: false)
compiler = meson.get_compiler('c')

openmp = dependency('', required: false)
if host_machine.system() == 'darwin' and get_option('openmp').allowed()
  subdir('tools/macos')
endif
if not openmp.found()
  openmp = dependency('openmp', language: 'c', required: get_option('openmp'))
endif
if not openmp.found()
  warning('Building without OpenMP: mocd will run on one thread.')
endif
kernel_dependencies = [openmp, compiler.find_library('m', required: false)]

# Fused multiply-adds round differently, which would break ties differently.
add_project_arguments(compiler.get_supported_arguments('-ffp-contract=off'), language: 'c')

# Code that runs once, on import, is not worth the optimiser's time.
if compiler.get_id() == 'gcc'
  add_project_arguments('-DCYTHON_SMALL_CODE=__attribute__((cold,optimize("O0")))', language: 'c')
endif

cython_args = [
  '-3', '--no-c-in-traceback',
  '-I', meson.project_source_root() / 'src',
  '-X', 'cdivision=True,wraparound=False,initializedcheck=False',
  # Kernels are private: nobody inspects their functions or pickles their scratch.
  '-X', 'binding=False,auto_pickle=False,optimize.unpack_method_calls=False',
  '-X', 'boundscheck=' + get_option('boundscheck').to_string('True', 'False'),
  '--shared=mocd._utils._cython_utility',
]

py.install_sources('src/_mocd_networkx_info.py')
subdir('src/mocd')
