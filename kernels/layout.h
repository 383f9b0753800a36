/* What the host and the kernels agree on. This file is both C and OpenCL C. */
#ifndef CHAOSWALK_LAYOUT_H
#define CHAOSWALK_LAYOUT_H

#ifdef __OPENCL_VERSION__
typedef uint uint32_t;
#else
#include <stdint.h>
#endif

enum {
    TILE_BITS = 6,
    TILE = 1 << TILE_BITS, /* a histogram is made of square tiles with this side */
    TILE_CELLS = TILE * TILE,
    USUAL_CREW = 16,   /* walkers whose samples are numbered in turn, however wide the lanes are */
    SORTED_CREWS = 16, /* that a CPU walks in lockstep, when it sorts their points by shape */
    TINT_BITS = 10,
    JOB_BITS = 22, /* a job has fewer than 2^22 samples, so that a patch's sums cannot overflow */
    CHUNK = 256,   /* samples in one block of a bucket */
    MOST_BUCKETS = 2048,
    MOST_CARRIES = 1 << 22,
    CPU_PATCH_BYTES = 256 * 1024,
    GROUP_PATCH_WORDS = 8000, /* what the 32 KB of local memory that every device has will hold */
    NO_PATCH = GROUP_PATCH_WORDS
};

/* Guided sampling; host/guide/population.h explains it. All of these bear on its counts. */
enum {
    POPULATION = 256,       /* weighted walkers that go in lockstep, as one crew */
    MOST_BRANCHES = 16,     /* the choices that the guide tells apart */
    GRID_SIDE = 256,        /* of the guide's grid */
    GRID_OCTAVE_BITS = 5,   /* it has 2^5 cells for each doubling of the distance from its middle */
    CLAIM_UNIT = 4096,      /* the claim that earns one child, on average */
    WEIGHT_SUM_UNIT = 4096, /* weights are summed as whole numbers of this fraction */
    MOST_HIT_WEIGHT = (1 << 21) - 1
};
#define LEAST_WEIGHT 0x1p-60f
#define MOST_WEIGHT 0x1p11f

/* The share of its error that a population's total weight loses in a step. */
#define RELAXATION 0x1p-5f

/* A cell of the grid has a byte for each branch, in 1, 2 or 4 words. */
#define GRID_CELL_WORDS(branches) ((branches) <= 4 ? 1 : (branches) <= 8 ? 2 : 4)

/*
 * A branch may stand for a part, or *stratum*, of the range of its map's first random numbers. Its
 * word has the number's fixed leading bits at the top, and their count at the bottom.
 */
enum { STRATIFIED_DRAWS = 2 };

/*
 * Along a population those numbers go round by the golden ratio and by the square root of 2. Each
 * is uniform, and the children of one walker, which are neighbours, get numbers that are far apart.
 */
#define LATTICE_STEP(draw) ((draw) ? 0x6A09E667U : 0x9E3779B9U)
#define IN_STRATUM(word, stratum) (((stratum) & ~31U) | (word) >> ((stratum)&31U))

/* A worth is stored in a byte, as a float with three bits of fraction, from 2^-16 to 2^16. */
#define WORTH_BITS(byte) (((byte) << 20) + (111U << 23))

/* The last word of a Philox counter. A program's fifth and later draws count on from its own. */
enum purpose {
    FOR_START,
    FOR_SCATTER,
    FOR_RESTART,
    FOR_CHOICE,
    FOR_SECOND,
    FOR_MEMBER,
    FOR_SYMMETRY,
    FOR_WITHIN_BIN,
    FOR_POPULATION,
    FOR_MAP = 1 << 16,
    FOR_CAMERA = 2 << 16,
    FOR_DRIVER = 3 << 16
};

/* A row that lanes look up in is padded, so that it can be loaded as whole vectors. */
#define ROW_WORDS(bits) ((bits) < 4 ? 16U : 1U << (bits))

/* The words of a branch's chances, one for each state. */
#define CHANCE_ROW(states, bits) ((states) == 1 ? 1U : ROW_WORDS(bits))

/* What is known of each map. The numbers of its formula follow, each in a column of its own. */
enum column {
    COLUMN_STATE, /* the next one; for a graph, the vertex that the edge comes from */
    COLUMN_SHAPE,
    COLUMN_OPACITY,
    COLUMN_FIRST_LETTER,
    COLUMN_MEMBER_LAW,
    COLUMN_NUMBERS
};

/* The numbers of an affine map are its three rows of four, and then these. */
enum { NUMBER_KEEP = 12, NUMBER_ADD, AFFINE_NUMBERS };

/*
 * A column of the legs' alias tables has a limit, below which a random word takes its own leg; and
 * the *ends* of that leg and of its alias. An end packs the number of a leg, whether its point is
 * taken, and the state that it leads to.
 */
enum { LEG_LIMIT, LEG_OWN_END, LEG_ALIAS_END, LEG_COLUMN_WORDS = 4 };
enum { END_TAKEN = 32, END_LEG_UNIT = 2 * END_TAKEN };

/* A leg is its rows, each with the shift last, then `keep` and `add`; and padding. */
#define LEG_WORDS(dimension) (2U << (dimension))

/* A starting point in the pool. */
enum { POOL_TINT = 3, POOL_LETTER, POOL_MAP, POOL_WORDS };

enum tally { TALLY_SAMPLES, TALLY_HITS, TALLY_BAD, TALLY_HIDDEN, TALLIES };

/*
 * The words of the totals: two for each tally; the length of the list of carries; and the counters
 * that hand out the CPU's tasks. The host clears them in fours.
 */
enum {
    CARRY_COUNT = 2 * TALLIES,
    NEXT_JOB = CARRY_COUNT + 4,
    NEXT_BUCKET,
    CHUNKS_IN_USE,
    TOTALS_WORDS = NEXT_JOB + 4
};

/* An amount that a cell's sum of 32 bits lacks. It has 64 bits, and may be negative. */
struct carry {
    uint32_t cell, channel, amount_low, amount_high;
};

/* Where a guide's tables begin, and its numbers. */
struct guiding {
    uint32_t chances;      /* a row for each branch, with its chance in each state */
    uint32_t held_chances; /* the same during a hold */
    uint32_t strata; /* a row for each of a map's first random numbers, with each branch's part */
    uint32_t branch_maps;     /* the maps, branch by branch */
    uint32_t branch_choices;  /* for each state and branch, an alias table of the branch's maps */
    uint32_t claim_caps;      /* of each branch */
    uint32_t hit_factors;     /* of each map: the share of its points that is shown */
    uint32_t hidden_factors;  /* and the share that is hidden */
    uint32_t worths;          /* for each cell of the grid, a byte for each branch */
    float scale[2], shift[2]; /* from a point's x and y to the grid's own coordinates */
    float unit;               /* what a hit of weight 1 adds to a count */
};

/* The first group of members says where each table begins, in words. */
struct setup {
    uint32_t choices, columns, symmetries, starts, accepts, pool, laws, law_lasts, numbers,
        period_letters, joint, palette;
    uint32_t pool_bits, law_bits, second_bits, symmetry_count, map_count, letter_count, period;
    uint32_t key_low, key_high, burn_in, length;
    float escape, scatter, floor;
    struct guiding guiding;
};

/* From a walker's point to cells, counted from a window's lower left corner; and to the palette. */
struct lens {
    float row[2][4];
    float keep, add;
};

/* Some crews of one leaf. */
struct job {
    struct lens lens;
    uint32_t leaf, gate;
    uint32_t weight; /* of each hit; 1 unless the leaves are guided */
    uint32_t crew_low, crew_high, crews, stride;
    uint32_t skip, last;  /* samples to pass over in the first crew, and to reach in the last */
    uint32_t left, width; /* of the window */
    uint32_t first_row, end_row; /* those of its rows, counted upwards, that lie in the band */
    uint32_t top;                /* the band's row for the highest of them */

    /* For the portable kernel, in which jobs share a work-group. */
    uint32_t crews_before; /* those of the group's earlier jobs */
    uint32_t patch;        /* where its window begins in the group's local memory, or NO_PATCH */
};

#endif
