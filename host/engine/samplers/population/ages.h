/*
 * A walker's *age* is how many samples it has made. In some flames the walkers settle slowly, and
 * the young ones draw faint parts of their own. No guide can give those more samples, since each
 * population is young only once. So a life is cut into *stages*, and a stage whose hits are worth
 * much becomes a leaf of its own, with many short-lived populations and light hits.
 */
#pragma once

#include "engine/plan/plan.h"

enum { STAGES = 6 };

/* The ages from `first` to `end` - 1; none if the life is over before. */
struct stage {
    uint32_t first, end;
};

struct stage stage_of_life(const struct setup *setup, unsigned number);
unsigned stage_at_age(uint32_t age);

/* The stage's part of the measure. */
double stage_share(const struct setup *setup, unsigned number);

/* How many times a stage's hits are halved in weight, and its samples doubled. */
struct halvings {
    uint8_t of_stage[STAGES];
};

/* Chooses them, given the squared error that a sample of each stage adds. */
struct halvings ages_choose(const struct setup *setup, const double variances[STAGES]);

/* The squared error of a render of one sample, times the steps that it takes for each sample. */
double ages_cost(const struct setup *setup, const double variances[STAGES],
                 struct halvings halvings);

/* Makes a leaf of each run of stages with equal halvings. False if ages_choose never gives them. */
bool ages_lay_leaves(struct plan *plan, struct halvings halvings);
