# The vote of a node's neighbours in every lane at once, for edges without weights.
# It is C, since Cython's loops over lanes do not reliably become vector code.

from libc.stdint cimport uint32_t

from mocd._core.lanes cimport LANES
from mocd._core.typedefs cimport node_t


cdef extern from *:
    """
    #include <stdint.h>
    #define MOCD_MOST_VOTERS 64

    /* Lanes go WIDTH at a time. All is in integers, so the width changes no result. */
    #if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
    #define MOCD_DISPATCHED __attribute__((target_clones("avx2", "default")))
    #define MOCD_WIDTH 8
    #else
    #define MOCD_DISPATCHED
    #define MOCD_WIDTH 4
    #endif
    /* MSVC has no vector types. MinGW goes without too, so as to test that code. */
    #if defined(__GNUC__) && !defined(_WIN32)
    #define MOCD_VECTOR __attribute__((vector_size(4 * MOCD_WIDTH), aligned(4)))
    #define MOCD_MASK(condition) (condition)
    #else
    #undef MOCD_WIDTH
    #define MOCD_WIDTH 1
    #define MOCD_VECTOR
    #define MOCD_MASK(condition) (-(condition))
    #endif
    typedef struct {
        uint32_t dice[MOCD_LANES];
        int32_t is_open[MOCD_LANES], agreeing[MOCD_LANES], inside[MOCD_LANES];
    } mocd_lanes;
    typedef int32_t mocd_ints MOCD_VECTOR;
    typedef uint32_t mocd_dice MOCD_VECTOR;
    #define MOCD_ROW(of) (*(mocd_ints*) (table + (int64_t) (of) * MOCD_LANES + lane))
    #define MOCD_OF(field) (*(mocd_ints*) (lanes->field + lane))
    #define MOCD_ROLL(die) (die ^= die << 13, die ^= die >> 17, die ^= die << 5)

    MOCD_DISPATCHED static int mocd_draw_open_lanes(
        const int32_t* table, int32_t node, const int32_t* neighbors, int32_t degree,
        int32_t threshold, mocd_lanes* lanes
    ) {
        int n_open = 0;
        const mocd_ints zero = {0};
        for (int lane = 0; lane < MOCD_LANES; lane += MOCD_WIDTH) {
            mocd_ints own = MOCD_ROW(node), agreeing = {0}, later = {0};
            mocd_dice die = *(mocd_dice*) (lanes->dice + lane);
            *(mocd_dice*) (lanes->dice + lane) = MOCD_ROLL(die);
            for (int32_t edge = 0; edge < degree; edge++) {
                mocd_ints agrees = MOCD_MASK(MOCD_ROW(neighbors[edge]) == own);
                agreeing -= agrees;
                later -= agrees & MOCD_MASK((zero + neighbors[edge]) > node);
            }
            MOCD_OF(agreeing) = agreeing;
            MOCD_OF(inside) += later;
            MOCD_OF(is_open) = MOCD_MASK(agreeing <= degree / 2)
                & MOCD_MASK((mocd_ints) (die >> 2) < threshold);
        }
        for (int lane = 0; lane < MOCD_LANES; lane++) n_open -= lanes->is_open[lane];
        return n_open;
    }

    MOCD_DISPATCHED static void mocd_vote_in_lanes(
        int32_t* table, int32_t node, const int32_t* neighbors, int32_t degree,
        mocd_lanes* lanes
    ) {
        for (int lane = 0; lane < MOCD_LANES; lane += MOCD_WIDTH) {
            mocd_ints seen[MOCD_MOST_VOTERS], best = {0}, winner = {0};
            mocd_dice die = *(mocd_dice*) (lanes->dice + lane);
            for (int32_t edge = 0; edge < degree; edge++) {
                mocd_ints label = seen[edge] = MOCD_ROW(neighbors[edge]), votes = {0};
                for (int32_t earlier = 0; earlier < edge; earlier++)
                    votes -= MOCD_MASK(seen[earlier] == label);
                /* Only a label's last voter has its full count: ties break evenly. */
                mocd_ints key = (votes + 1) << 24 | (mocd_ints) (MOCD_ROLL(die) >> 8);
                mocd_ints wins = MOCD_MASK(key > best);
                winner ^= (winner ^ label) & wins;
                best ^= (best ^ key) & wins;
            }
            *(mocd_dice*) (lanes->dice + lane) = die;
            MOCD_ROW(node) ^= (MOCD_ROW(node) ^ winner) & MOCD_OF(is_open);
            MOCD_OF(inside) += ((best >> 24) - MOCD_OF(agreeing)) & MOCD_OF(is_open);
        }
    }
    """
    const node_t MOST_VOTERS "MOCD_MOST_VOTERS"

    ctypedef struct Lanes "mocd_lanes":
        uint32_t[LANES] dice  # xorshift generators
        node_t[LANES] is_open
        node_t[LANES] agreeing  # the node's neighbours that have its label
        # Edges inside communities, once all nodes have had their turn in order. Each is
        # counted at its lower end, and every vote adds what it changes.
        node_t[LANES] inside

    # Draw each lane with probability threshold / 2**30. It is open unless most of these
    # neighbours have the node's own label, when no vote could change it. Count those.
    int draw_open_lanes "mocd_draw_open_lanes" (
        const node_t* table,
        node_t node,
        const node_t* neighbors,
        node_t degree,
        node_t threshold,
        Lanes* lanes,
    ) noexcept nogil

    # Give the node its neighbours' most common label in the open lanes, by comparing
    # all pairs of them. There must be from 1 to MOST_VOTERS.
    void vote_in_lanes "mocd_vote_in_lanes" (
        node_t* table,
        node_t node,
        const node_t* neighbors,
        node_t degree,
        Lanes* lanes,
    ) noexcept nogil
