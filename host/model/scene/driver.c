#include "model/scene/driver.h"

const char *const DRIVER_NAMES[] = {"independent", "adaptive", "markov", "semi-markov",
                                    "recurrent",   "graph",    "chain",  "champernowne",
                                    "de-bruijn",   "word",     NULL};

#define STENFLO_1 "Stenflo, theorem 1"
#define STENFLO_2 "Stenflo, theorem 2"
#define CHANCE "kernels/drivers/chance.cl"
#define LETTERS "kernels/drivers/letters.cl"

static const struct driver_traits TRAITS[] = {
    [DRIVER_INDEPENDENT] = {CHOICE_BY_ODDS, STATES_NONE, false, STENFLO_1, STENFLO_1, CHANCE},
    [DRIVER_ADAPTIVE] = {CHOICE_BY_FORMULAS, STATES_NONE, false, "Barnsley and Vince, theorem 1",
                         NULL, CHANCE},
    [DRIVER_MARKOV] = {CHOICE_BY_ODDS, STATES_ARE_MAPS, false, STENFLO_1, STENFLO_1, CHANCE},
    [DRIVER_SEMI_MARKOV] = {CHOICE_BY_ODDS, STATES_ARE_MAPS, false, STENFLO_2, STENFLO_2, CHANCE},
    [DRIVER_RECURRENT] = {CHOICE_BY_ODDS, STATES_ARE_NAMED, false,
                          "Cabrelli, Molter and Vrscay, section 3", STENFLO_1, CHANCE},
    [DRIVER_GRAPH] = {CHOICE_OF_EDGES, STATES_ARE_NAMED, false, "Tsujii, Mori, Yasugi and Tsuiki",
                      NULL, "kernels/drivers/graph.cl"},
    [DRIVER_CHAIN] = {CHOICE_OF_LETTERS, STATES_NONE, false, STENFLO_1, STENFLO_1, LETTERS,
                      "CHAIN"},
    [DRIVER_CHAMPERNOWNE] = {CHOICE_OF_LETTERS, STATES_NONE, true, "Leśniak, theorem 3", NULL,
                             LETTERS, "CHAMPERNOWNE"},
    [DRIVER_DE_BRUIJN] = {CHOICE_OF_LETTERS, STATES_NONE, true, NULL, NULL, LETTERS},
    [DRIVER_WORD] = {CHOICE_OF_LETTERS, STATES_NONE, true, NULL, NULL, LETTERS},
};

const struct driver_traits *driver_traits(const struct driver *driver)
{
    return &TRAITS[driver->kind];
}
