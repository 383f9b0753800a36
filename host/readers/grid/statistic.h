/* The words with which spreadsheets label a row that sums up others. */
#pragma once

#include "base/memory.h"

enum statistic {
    STATISTIC_NONE,
    STATISTIC_TOTAL,
    STATISTIC_MEAN,
    STATISTIC_LEAST,
    STATISTIC_GREATEST,
    STATISTIC_OTHER /* a count, a median or a spread */
};

struct label {
    enum statistic statistic;
    bool is_whole; /* the text says nothing else, as "Grand total:" and unlike "Group A total" */
};

/* What a cell's text names, in any letter case and in many languages. */
struct label label_of(const char *text);
