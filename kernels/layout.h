/*
 * The constants and structures that the host and the kernels share. This file is both C and OpenCL
 * C. The glossary in docs/design.md defines its terms.
 */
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
    USUAL_CREW = 16,   /* walkers in a crew; see `struct packet` */
    SORTED_CREWS = 16, /* crews whose points a CPU sorts by shape together */
    TINT_BITS = 10,    /* of an index into the palette */
    PACKET_BITS =
        22,      /* a packet has fewer than 2^22 samples, so that a patch's sums cannot overflow */
    CHUNK = 256, /* entries in one block of a bucket; see splats/buckets.cl */
    MOST_BUCKETS = 2048,
    CPU_PATCH_BYTES = 256 * 1024,
    GROUP_PATCH_WORDS = 8000, /* fits the 32 KB of local memory that every device has */
    NO_PATCH = GROUP_PATCH_WORDS
};

/*
 * Guided sampling. In host/engine/samplers/population, population.h and resampling.h explain it.
 * All of these bear on its counts.
 */
enum {
    POPULATION = 256,     /* weighted walkers that go in lockstep, as one crew */
    MOST_BRANCHES = 16,   /* the choices that the guide tells apart */
    GRID_SIDE = 256,      /* of the guide's grid */
    GRID_OCTAVE_BITS = 5, /* it has 2^5 cells for each doubling of the distance from its middle */
    MOST_HIT_WEIGHT = (1 << 21) - 1,

    LEVELS = 32,
    CLASSES = 16,
    HEAVIEST_CHILD = 32,        /* the weight of one child at level 0 */
    CLAIM_A_CHILD = 1 << 15,    /* the claim for one child */
    LEVEL_0_EXPONENT = 127 + 10 /* of CLAIM_A_CHILD / HEAVIEST_CHILD, as a float stores it */
};

/* The claim that a mass of 1 makes at a level, and the inverse of that, as the bits of floats. */
#define CLAIM_A_MASS_BITS(level) ((LEVEL_0_EXPONENT + (level)) << 23)
#define MASS_A_CLAIM_BITS(level) ((2 * 127 - LEVEL_0_EXPONENT - (level)) << 23)

/* These keep the sum of all claims below 2^31. A population's whole weight is less than the second.
 */
#define MOST_CLAIM (15.0f * CLAIM_A_CHILD)
#define MOST_WEIGHT (15.0f * HEAVIEST_CHILD)

/* A claim is between half its cap and the whole, so this makes it about one child an outcome. */
#define CLAIM_OF_CAP 10.5f

/* Bounds on a population's `claim_scale`. */
#define LEAST_CLAIM_SCALE 0x1p-10f
#define MOST_CLAIM_SCALE 0x1p60f
#define MOST_SCALE_GROWTH 4.0f

/*
 * A population that is cut short must still sample every age and every slot alike. So its sample n
 * is made at age n % length, by the slot of rank n / length; and at each step the ranks are turned
 * round by a random amount, which is the hash of this counter.
 */
#define TURN_COUNTER ((4 * FOR_POPULATION + 1) * POPULATION)

/* A cell of the grid has a byte for each branch, in 1, 2 or 4 words. */
#define GRID_CELL_WORDS(branches) ((branches) <= 4 ? 1 : (branches) <= 8 ? 2 : 4)

/*
 * Stratified sampling of a map that draws random numbers. The range of its first two numbers is cut
 * into equal parts, or *strata*, and each stratum is a branch of its own. A stratum is stored in
 * one word: at the top the leading bits that its numbers share, and in the low five bits their
 * count. IN_STRATUM squeezes a uniform word into it.
 */
enum { STRATIFIED_DRAWS = 2 };

/*
 * Those two numbers come from a lattice: a walker's is a random offset plus its slot times one of
 * these steps, which are the fractions of the golden ratio and of the square root of 2. Each number
 * is still uniform. But the children of one walker have neighbouring slots, and so are sure to get
 * numbers that are far apart.
 */
#define LATTICE_STEP(draw) ((draw) ? 0x6A09E667U : 0x9E3779B9U)
#define IN_STRATUM(word, stratum) (((stratum) & ~31U) | (word) >> ((stratum)&31U))

/*
 * A worth is stored in a byte, as a tiny float with three bits of fraction that runs from 2^-16 to
 * 2^16. This gives the bits of the same number as a `float`.
 */
#define WORTH_BITS(byte) (((byte) << 20) + (111U << 23))

/*
 * What a random number is for. This is the last word of its Philox counter, so different purposes
 * get independent numbers. A formula that draws more than four uses FOR_MAP + 1, FOR_MAP + 2 and so
 * on, and likewise for the camera and the driver.
 */
enum purpose {
    FOR_START,      /* a walker's first state, its starting point, and its driver's start */
    FOR_SCATTER,    /* a starting point anywhere in a box */
    FOR_RESTART,    /* a new point for a walker that has gone bad */
    FOR_CHOICE,     /* the next map */
    FOR_SECOND,     /* a driver's second choice: a hold, a joint choice or a vertex */
    FOR_MEMBER,     /* the member of a family */
    FOR_SYMMETRY,   /* the element of the symmetry group */
    FOR_WITHIN_BIN, /* a value within one of the wide bins of a law */
    FOR_POPULATION, /* the key of a guided population */
    FOR_MAP = 1 << 16,
    FOR_CAMERA = 2 << 16,
    FOR_DRIVER = 3 << 16
};

/* The length of a table with 2^bits entries, padded so that it can be loaded as whole vectors. */
#define ROW_WORDS(bits) ((bits) < 4 ? 16U : 1U << (bits))

/* The words of a branch's chances, one for each state. */
#define CHANCE_ROW(states, bits) ((states) == 1 ? 1U : ROW_WORDS(bits))

/*
 * The table of maps is stored by columns, each of which has a word for every map. The numbers of
 * the maps' formulas come last, a column for each.
 */
enum column {
    COLUMN_STATE, /* that the map leads to; for a graph, the vertex that the edge comes from */
    COLUMN_SHAPE,
    COLUMN_OPACITY,
    COLUMN_FIRST_LETTER,
    COLUMN_MEMBER_LAW,
    COLUMN_NUMBERS
};

/* The numbers of an affine map: three rows of four, and then its tinting (host/base/affine.h). */
enum { NUMBER_KEEP = 12, NUMBER_ADD, AFFINE_NUMBERS };

/*
 * The alias tables that choose legs (host/engine/samplers/focused/legs.h). A random word picks a
 * column; if the word is below the column's limit it gets the column's own leg, and otherwise the
 * alias. Each of the two is stored as an *end*, which packs all that the next choice needs:
 *
 *     end = leg * END_LEG_UNIT + (the gate takes the point ? END_TAKEN : 0) + the next state
 */
enum { LEG_LIMIT, LEG_OWN_END, LEG_ALIAS_END, LEG_COLUMN_WORDS = 4 };
enum { END_TAKEN = 32, END_LEG_UNIT = 2 * END_TAKEN };

/*
 * A leg is stored as the rows of its matrix, each with the shift last, then its tinting; and
 * padding.
 */
#define LEG_WORDS(dimension) (2U << (dimension))

/* The words of a starting point in the pool: three coordinates, and then these. */
enum { POOL_TINT = 3, POOL_LETTER, POOL_MAP, POOL_WORDS };

/*
 * What the kernels count besides the histogram. A sample is a *hit* if it lands in the window,
 * *bad* if it is not finite, and *hidden* if its map's opacity drops it.
 */
enum tally { TALLY_SAMPLES, TALLY_HITS, TALLY_BAD, TALLY_HIDDEN, TALLIES };

/*
 * Places in the buffer `totals`. It has two words for each tally, then the length of the list of
 * carries, and then the counters by which a CPU's cores take their tasks. The host clears four
 * words at a time, hence the gaps.
 */
enum {
    CARRY_COUNT = 2 * TALLIES,
    NEXT_PACKET = CARRY_COUNT + 4,
    NEXT_BUCKET,
    CHUNKS_IN_USE,
    TOTALS_WORDS = NEXT_PACKET + 4
};

/*
 * An amount that the host must add to one 32-bit sum of a cell. It has 64 bits, and may be
 * negative.
 */
struct carry {
    uint32_t cell, sum, amount_low, amount_high;
};

/* How many the device can list before the host fetches them. Weighted sums overflow more often. */
#define MOST_CARRIES(weighted) ((weighted) ? 1U << 22 : 1U << 20)

/* For a guided population: where its tables begin, in words, and then its numbers. */
struct guiding {
    uint32_t chances;         /* a row for each branch, with its chance in each state */
    uint32_t held_chances;    /* the same during a hold */
    uint32_t strata;          /* for each stratified draw, a row with the stratum of each branch */
    uint32_t branch_maps;     /* the maps, branch by branch */
    uint32_t branch_choices;  /* for each state and branch, an alias table of the branch's maps */
    uint32_t claim_caps;      /* the largest claim of each branch, over CLAIM_OF_CAP */
    uint32_t hit_factors;     /* of each map: the share of its points that is shown */
    uint32_t hidden_factors;  /* and the share that is hidden */
    uint32_t worths;          /* for each cell of the grid, a byte for each branch */
    float scale[2], shift[2]; /* from a point's x and y to the grid's own coordinates */
    float unit;               /* what a hit of weight 1 adds to a count */
};

/*
 * What is the same for all walkers of a plan. host/engine/plan/tables.c fills it in. Its bytes are
 * part of a plan's identity, so its members must stay in this order.
 */
struct setup {
    /* Where each table begins in `tables`, in words. */
    uint32_t choices;        /* alias tables for the next map, or leg, in each state */
    uint32_t columns;        /* see `enum column` */
    uint32_t symmetries;     /* the elements of the symmetry group */
    uint32_t starts;         /* for each gate, an alias table of a walker's first state */
    uint32_t accepts;        /* for each gate, its chance of taking a point of each state */
    uint32_t pool;           /* starting points for each state */
    uint32_t laws;           /* alias tables for holds and for the members of families */
    uint32_t law_lasts;      /* the largest value of each law */
    uint32_t numbers;        /* of the camera's and driver's formulas; only for the identity */
    uint32_t period_letters; /* one period of a periodic sequence */
    uint32_t joint;          /* a graph's joint choices, or the chances of its vertices */
    uint32_t palette;

    uint32_t pool_bits, law_bits, second_bits; /* log2 of a row of `pool`, `laws` and `joint` */
    uint32_t symmetry_count, map_count, letter_count, period;
    uint32_t key_low, key_high; /* the seed */
    uint32_t burn_in, length;   /* the points that a walker discards, and then makes */
    float escape;               /* a point with a larger coordinate is bad */
    float scatter;              /* half the side of the box in which walkers start, or 0 */
    float floor;                /* the least chance of a map under an adaptive driver */
    struct guiding guiding;
};

/*
 * A leaf's *lens* is the affine map from a walker's point to cells, which it counts from the lower
 * left corner of the leaf's window. `keep` and `add` take the point's tint to a place in the
 * palette.
 */
struct lens {
    float row[2][4];
    float keep, add;
};

/*
 * The unit of work: some crews of one leaf. A *crew* is CREW walkers that make a run of consecutive
 * samples between them: sample n of the crew is point n / CREW of walker n % CREW. That numbering
 * does not depend on the width of a device's vectors. A population has its own; see TURN_COUNTER.
 */
struct packet {
    struct lens lens;
    uint32_t leaf, gate;
    uint32_t weight;              /* of each hit; 1 unless sampling is guided */
    uint32_t crew_low, crew_high; /* the number of the first crew within the leaf */
    uint32_t crews, stride;       /* how many crews, and how far apart their numbers are */
    uint32_t burn_in, length;     /* the points that a walker discards, and then makes */
    uint32_t skip, last;  /* the first crew starts at sample `skip`; the last ends at `last` */
    uint32_t left, width; /* of the window */
    uint32_t first_row, end_row; /* the window's rows in the band, counted upwards */
    uint32_t top;                /* the highest of those, as a row of the band */

    /* For the portable kernel, in which packets share a work-group. */
    uint32_t crews_before; /* those of the group's earlier packets */
    uint32_t patch;        /* where its window begins in the group's local memory, or NO_PATCH */
};

#endif
