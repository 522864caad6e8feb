/* All that depends on the compiler: atomics and prefetching, for gcc, clang and MSVC.
 *
 * Every atomic is relaxed. No thread publishes other data through one: the end of a
 * parallel loop does that.
 */
#ifndef MOCD_INTRINSICS_H
#define MOCD_INTRINSICS_H

#include <stdint.h>
#include <string.h>

/* Every compiler for Windows takes MSVC's branch, so that MinGW's build tests it. */
#if defined(__GNUC__) && !defined(_WIN32)

/* Without the empty asm, gcc drops a call to a function that does nothing else. */
#define mocd_prefetch(address) do { __builtin_prefetch(address); __asm__ volatile(""); } while (0)
#define mocd_load(type, address) __atomic_load_n(address, __ATOMIC_RELAXED)
#define mocd_store(type, address, value) __atomic_store_n(address, value, __ATOMIC_RELAXED)
#define mocd_exchange(address, expected, value) \
    __atomic_compare_exchange_n(address, &expected, value, 0, __ATOMIC_RELAXED, __ATOMIC_RELAXED)
#define mocd_exchange_32 mocd_exchange
#define mocd_exchange_64 mocd_exchange

#elif defined(_WIN32)

#include <intrin.h>
#if defined(_M_ARM64) || defined(__aarch64__)
#define mocd_prefetch(address) __prefetch(address)
#else
#define mocd_prefetch(address) _mm_prefetch((const char*) (address), _MM_HINT_T0)
#endif
#define mocd_load(type, address) (*(const volatile type*) (address))
#define mocd_store(type, address, value) (*(volatile type*) (address) = (value))
#define mocd_exchange_32(address, expected, value) \
    (_InterlockedCompareExchange((volatile long*) (address), value, expected) == expected)
#define mocd_exchange_64(address, expected, value) \
    (_InterlockedCompareExchange64(address, value, expected) == expected)

#else
#error "mocd needs the atomics of gcc, clang or MSVC."
#endif

static inline uint8_t mocd_load_flag(const uint8_t* flag) { return mocd_load(uint8_t, flag); }
static inline void mocd_set_flag(uint8_t* flag) { mocd_store(uint8_t, flag, 1); }
static inline int32_t mocd_load_node(const int32_t* node) { return mocd_load(int32_t, node); }
static inline void mocd_store_node(int32_t* node, int32_t value) { mocd_store(int32_t, node, value); }

static inline int mocd_replace_node(int32_t* node, int32_t expected, int32_t value) {
    return mocd_exchange_32(node, expected, value);
}

static inline void mocd_lower_node(int32_t* node, int32_t value) {
    int32_t seen = mocd_load_node(node);
    while (value < seen && !mocd_replace_node(node, seen, value)) seen = mocd_load_node(node);
}

static inline void mocd_add_double(double* total, double step) {
    int64_t before, after;
    double sum;
    do {
        before = mocd_load(int64_t, (int64_t*) total);
        memcpy(&sum, &before, sizeof sum);
        sum += step;
        memcpy(&after, &sum, sizeof sum);
    } while (!mocd_exchange_64((int64_t*) total, before, after));
}

#endif
