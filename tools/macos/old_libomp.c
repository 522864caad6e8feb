/* From version 19 on, clang ends each dynamic loop with this call, which only GPUs need.
 * Older runtimes lack it, among them the one in our wheels, and no kernel would load.
 */
__attribute__((visibility("hidden"))) void __kmpc_dispatch_deinit(void* place, int thread) {
    (void) place;
    (void) thread;
}
