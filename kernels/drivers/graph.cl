/*
 * The graph algorithm of Tsujii, Mori, Yasugi and Tsuiki: a point for each vertex. The vertices
 * take turns, a step each, to offer their points as samples.
 */

struct driver {
    struct particle old[STATE_COUNT], fresh[STATE_COUNT];
};

INLINE void start_driver(struct walker *walker, struct driver *driver, struct block words)
{
    const struct block scattered = draw(walker, 0, FOR_SCATTER);
    for (uint vertex = 0; vertex < STATE_COUNT; vertex++)
        driver->old[vertex] =
            particle_from_pool(walker, pool_place(walker, vertex, words.word[1]), scattered);
}

INLINE struct particle particle_at(const struct particle *particles, vuint vertex)
{
#if LANES == 1
    return particles[vertex];
#else
    struct particle particle = particles[0];
    for (uint v = 1; v < STATE_COUNT; v++)
        particle = choose_particle(vertex == v, particles[v], particle);
    return particle;
#endif
}

INLINE vuint edge_into(const struct walker *walker, vuint vertex, vuint word)
{
    return pick(walker->tables + walker->setup.choices, vertex, MAP_BITS, word,
                STATE_COUNT << MAP_BITS);
}

/* The alias table of the joint choices, or of the turns; the edges of each choice follow it. */
INLINE vuint pick_second(struct walker *walker)
{
    return pick(walker->tables + walker->setup.joint, 0, walker->setup.second_bits,
                next_word(&walker->second), 0);
}

INLINE vmask follow_edge(struct walker *walker, const struct driver *driver, vuint edge,
                         vuint vertex)
{
    walker->particle = particle_at(driver->old, column_of(walker, COLUMN_STATE, edge));
    return move(walker, edge, choose_member(walker, edge), vertex);
}

#if UPDATE_ONE
INLINE vmask take_step(struct walker *walker, struct driver *driver, vuint word)
{
    const vuint moving = pick_second(walker);
    const vmask bad = follow_edge(walker, driver, edge_into(walker, moving, word), moving);
    for (uint v = 0; v < STATE_COUNT; v++)
        driver->old[v] = choose_particle(moving == v, walker->particle, driver->old[v]);
    walker->particle = driver->old[walker->step % STATE_COUNT];
    return bad;
}
#else
/* One step of the paper's is a round of steps, all of which read the points of the round before. */
INLINE vmask take_step(struct walker *walker, struct driver *driver, vuint word)
{
    const uint vertex = walker->step % STATE_COUNT;
    vuint edge = edge_into(walker, vertex, word);
    if (JOINT) {
        const vuint choice = pick_second(walker);
        if (vertex == 0)
            walker->joint_choice = choice;
        edge = gather(walker->tables + walker->setup.joint + (1U << walker->setup.second_bits),
                      walker->joint_choice * STATE_COUNT + vertex);
    }
    const vmask bad = follow_edge(walker, driver, edge, vertex);
    walker->state = vertex;
    driver->fresh[vertex] = walker->particle;
    for (uint v = 0; vertex == STATE_COUNT - 1 && v < STATE_COUNT; v++)
        driver->old[v] = driver->fresh[v];
    return bad;
}
#endif
