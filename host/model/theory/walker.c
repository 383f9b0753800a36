#include "model/theory/walker.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* The growth of a step that takes all points to one place: the logarithm of the least double. */
#define COLLAPSE (-745.0)

#define FAR_AWAY 1e9

enum { CAMERA_LANES = 64 };

static const struct point ORIGIN = {{0}}, ANY_DIRECTION = {{0.6, 0.64, 0.48}};

static void run_map(const struct map *map, struct particle *particle, uint32_t member,
                    struct random *random)
{
    if (map->is_affine) {
        particle->point = affine_apply(&map->affine, particle->point);
        particle->tint = map->tinting.keep * particle->tint + map->tinting.add;
        return;
    }
    /* The results overwrite the inputs, so the memory that a map does not write keeps its value. */
    const double *at = particle->point.at;
    double values[INPUT_COUNT] = {at[0], at[1], at[2], member, [INPUT_COLOR] = particle->tint};
    memcpy(values + INPUT_MEMORY, particle->memory, sizeof particle->memory);
    program_run(&map->program, values, random, values);
    memcpy(particle->memory, values + INPUT_MEMORY, sizeof particle->memory);
    particle->point = (struct point){{values[0], values[1], values[2]}};
    /* A colour that is no number, or too large for the kernels, is passed over. */
    if (fabs(values[RESULT_KEEP]) + fabs(values[RESULT_ADD]) <= FLT_MAX)
        particle->tint = values[RESULT_KEEP] * particle->tint + values[RESULT_ADD];
}

static void look_in_lanes(const struct program *camera, struct point *points, size_t count,
                          struct random *random)
{
    double rows[INPUT_COUNT * CAMERA_LANES] = {0};
    for (size_t k = 0; k < count; k++) {
        for (size_t axis = 0; axis < AXES; axis++)
            rows[axis * count + k] = points[k].at[axis];
        rows[INPUT_INDEX * count + k] = 1;
    }
    program_run_lanes(camera, count, rows, random, rows);
    for (size_t k = 0; k < count; k++)
        points[k] = (struct point){{rows[k], rows[count + k], rows[2 * count + k]}};
}

void camera_apply(const struct scene *scene, struct point *points, size_t count,
                  struct random *random)
{
    const struct map *camera = &scene->camera;
    for (size_t k = 0; camera->is_affine && k < count; k++)
        points[k] = affine_apply(&camera->affine, points[k]);
    for (size_t k = 0; !camera->is_affine && k < count; k += CAMERA_LANES)
        look_in_lanes(&camera->program, points + k, MIN(count - k, CAMERA_LANES), random);
}

static struct point linear_part(struct affine map, struct point vector)
{
    for (int axis = 0; axis < AXES; axis++)
        map.m[axis][SHIFT] = 0;
    return affine_apply(&map, vector);
}

/*
 * The map's derivative along the tangent. For a curved map it is a finite difference, in which the
 * neighbouring point gets the same random numbers as the point itself.
 */
static struct point move_tangent(const struct map *map, const struct particle *particle,
                                 struct point image, uint32_t member, struct random random)
{
    if (map->is_affine)
        return linear_part(map->affine, particle->tangent);
    const double nudge = 1e-7 * (1e-3 + point_distance(particle->point, ORIGIN));
    struct particle neighbour = *particle;
    for (int axis = 0; axis < AXES; axis++)
        neighbour.point.at[axis] += nudge * particle->tangent.at[axis];
    run_map(map, &neighbour, member, &random);
    for (int axis = 0; axis < AXES; axis++)
        neighbour.point.at[axis] = (neighbour.point.at[axis] - image.at[axis]) / nudge;
    return neighbour.point;
}

static struct point first_tangent(const struct scene *scene)
{
    struct point tangent = linear_part(affine_identity(scene->dimension), ANY_DIRECTION);
    const double length = point_distance(tangent, ORIGIN);
    for (int axis = 0; axis < AXES; axis++)
        tangent.at[axis] /= length;
    return tangent;
}

static void note_growth(const struct scene *scene, struct particle *particle)
{
    const double length = point_distance(particle->tangent, ORIGIN);
    for (int axis = 0; axis < AXES; axis++)
        particle->tangent.at[axis] /= length;
    if (isnormal(length)) {
        particle->growth += log(length);
    } else {
        particle->growth += length == 0 ? COLLAPSE : 0;
        particle->tangent = first_tangent(scene);
    }
}

static struct point starting_point(struct walker *walker)
{
    const struct scene *scene = walker->scene;
    struct point point = scene->start;
    for (unsigned axis = 0; scene->walk.scatter > 0 && axis < scene->walk.scatter_axes; axis++)
        point.at[axis] += scene->walk.scatter * (2 * random_uniform(&walker->random) - 1);
    return point;
}

bool walker_is_far(const struct scene *scene, struct point point)
{
    bool far = false;
    for (int axis = 0; axis < AXES; axis++)
        far = far || fabs(point.at[axis] - scene->start.at[axis]) > FAR_AWAY;
    return far;
}

/* Returns false if the particle had to be put back. */
static bool keep_finite(struct walker *walker, struct particle *particle)
{
    const double *at = particle->point.at, escape = walker->scene->walk.escape,
                 sum = fabs(at[0]) + fabs(at[1]) + fabs(at[2]);
    if (sum <= escape)
        return true;
    if (fabs(at[0]) <= escape && fabs(at[1]) <= escape && fabs(at[2]) <= escape) {
        walker->cornered++;
        if (!walker->cuts_corners)
            return true;
    }
    walker->bad++;
    walker->escaped += isnan(sum) ? 0 : 1;
    particle->point = starting_point(walker);
    return false;
}

/* Applies map `m` and a random symmetry. `member` is of the map's family, or 0 to draw one. */
static struct particle move_particle(struct walker *walker, const struct particle *particle,
                                     size_t m, uint32_t member)
{
    const struct scene *scene = walker->scene;
    const struct map *map = &scene->maps[m];
    if (!member)
        member = map->member_law.bins ? law_draw(&map->member_law, &walker->random) : 1;
    walker->letter = map->first_letter + member - 1;
    const struct random before = walker->random;
    struct particle moved = *particle;
    moved.map = (unsigned)m;
    run_map(map, &moved, member, &walker->random);
    if (walker->tracks_growth) {
        moved.tangent = move_tangent(map, particle, moved.point, member, before);
        note_growth(scene, &moved);
    }
    if (scene->symmetry_count > 1) {
        const struct affine *symmetry =
            &scene->symmetries[random_bits(&walker->random) % scene->symmetry_count];
        moved.point = affine_apply(symmetry, moved.point);
        moved.tangent = affine_apply(symmetry, moved.tangent);
    }
    if (keep_finite(walker, &moved) && walker_is_far(scene, particle->point))
        walker->returns += !walker_is_far(scene, moved.point);
    return moved;
}

static size_t choose_in_row(struct walker *walker, size_t state)
{
    return draw_weighted(scene_odds(walker->scene, state), walker->scene->map_count,
                         &walker->random);
}

static void step_graph(struct walker *walker)
{
    const struct scene *scene = walker->scene;
    const struct driver *driver = &scene->driver;
    const size_t count = walker->particle_count;
    const size_t turn = driver->turns ? draw_weighted(driver->turns, count, &walker->random) : 0;
    const size_t joint = driver->joint_count ? draw_weighted(driver->joint_odds,
                                                             driver->joint_count, &walker->random)
                                             : 0;
    struct particle old[MOST_VERTICES];
    memcpy(old, walker->particles, count * sizeof *old);
    for (size_t v = turn; v < (driver->turns ? turn + 1 : count); v++) {
        const size_t m =
            driver->joint_count ? driver->joint_maps[joint * count + v] : choose_in_row(walker, v);
        walker->particles[v] = move_particle(walker, &old[scene->maps[m].from], m, 0);
    }
}

/* Each map gets the floor, and the rest is shared by how far each `p` lies above that. */
static size_t choose_adaptively(struct walker *walker)
{
    const struct scene *scene = walker->scene;
    const struct particle *particle = walker->particles;
    const double *at = particle->point.at, least = scene->driver.floor,
                 count = (double)scene->map_count;
    const double inputs[INPUT_COUNT] = {
        at[0], at[1], at[2], 0, (double)walker->step, walker->step > 1 ? particle->map + 1 : 0};
    double odds[MOST_MAPS], total = 0, above = 0;
    for (size_t m = 0; m < scene->map_count; m++)
        total += odds[m] =
            fmin(fmax(program_value(&scene->maps[m].odds, inputs, &walker->random), 0), 1e30);
    for (size_t m = 0; m < scene->map_count; m++)
        above += odds[m] = fmax(odds[m] - least * total, 0);
    for (size_t m = 0; m < scene->map_count; m++)
        odds[m] = above > 0 ? least + (1 - count * least) * odds[m] / above : 1 / count;
    return draw_weighted(odds, scene->map_count, &walker->random);
}

static size_t choose_map(struct walker *walker)
{
    const struct driver *driver = &walker->scene->driver;
    if (driver_chooses(driver, CHOICE_BY_FORMULAS))
        return choose_adaptively(walker);
    if (walker->hold_left) {
        walker->hold_left--;
        return walker->state;
    }
    const size_t m = choose_in_row(walker, walker->state);
    walker->state = walker->scene->maps[m].to;
    if (driver->holds)
        walker->hold_left = law_draw(&driver->holds[m].law, &walker->random) - 1;
    return m;
}

static uint32_t next_of_champernowne(struct walker *walker)
{
    const uint32_t letters = scene_letter_count(walker->scene);
    const uint32_t base = letters == LAW_LAST ? walker->numeral_length : letters;
    const uint32_t letter = walker->numeral[walker->numeral_place++] + 1;
    if (walker->numeral_place == walker->numeral_length) {
        while (walker->numeral_place && ++walker->numeral[walker->numeral_place - 1] == base)
            walker->numeral[--walker->numeral_place] = 0;
        walker->numeral_length += walker->numeral_place == 0;
        walker->numeral_place = 0;
    }
    return letter;
}

static uint32_t choose_letter(struct walker *walker)
{
    const struct driver *driver = &walker->scene->driver;
    if (driver->period)
        return driver->period_letters[(walker->step - 1) % driver->period];
    if (driver_traits(driver)->is_fixed_sequence)
        return next_of_champernowne(walker);
    if (walker->step == 1)
        return driver->first;
    const double next = program_value(
        &driver->next, (double[INPUT_COUNT]){[INPUT_INDEX] = walker->letter}, &walker->random);
    return (uint32_t)fmin(fmax(rint(next), 1), scene_letter_count(walker->scene));
}

bool walker_step(struct walker *walker)
{
    const struct scene *scene = walker->scene;
    const uint64_t bad = walker->bad;
    walker->step++;
    if (driver_has_vertices(&scene->driver)) {
        step_graph(walker);
    } else if (driver_chooses(&scene->driver, CHOICE_OF_LETTERS)) {
        const uint32_t letter = choose_letter(walker);
        size_t m = scene->map_count - 1;
        while (scene->maps[m].first_letter > letter)
            m--;
        walker->particles[0] =
            move_particle(walker, walker->particles, m, letter - scene->maps[m].first_letter + 1);
    } else {
        walker->particles[0] = move_particle(walker, walker->particles, choose_map(walker), 0);
    }
    return walker->bad == bad;
}

void walker_start(struct walker *walker, const struct scene *scene, const struct states *states,
                  uint64_t name)
{
    *walker = (struct walker){
        .scene = scene, .random = {.key = scene->seed, .name = name}, .numeral_length = 1};
    walker->particle_count = driver_points(&scene->driver);
    walker->state = (unsigned)draw_weighted(states->visits, states->count, &walker->random);
    for (size_t v = 0; v < walker->particle_count; v++)
        walker->particles[v] = (struct particle){
            .point = starting_point(walker), .tangent = first_tangent(scene), .tint = 0.5};
}

unsigned walker_state_of(const struct walker *walker, size_t particle)
{
    return driver_has_vertices(&walker->scene->driver) ? (unsigned)particle : walker->state;
}

double walker_exponent(const struct walker *walker)
{
    double growth = -INFINITY;
    for (size_t v = 0; v < walker->particle_count; v++)
        growth = fmax(growth, walker->particles[v].growth);
    return growth / (double)walker->step;
}
