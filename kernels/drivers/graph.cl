/*
 * The graph algorithm of Tsujii, Mori, Yasugi and Tsuiki: a walker has a particle for each vertex.
 * At each step one vertex offers its point as a sample, and the vertices do so in rotation.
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

/* Draws a joint choice or, under UPDATE_ONE, the vertex that moves. */
INLINE vuint pick_second(struct walker *walker)
{
    return pick(walker->tables + walker->setup.joint, 0, walker->setup.second_bits,
                next_word(&walker->second), 0);
}

/* Applies an edge's map to the particle of the vertex that it comes from. */
INLINE vmask follow_edge(struct walker *walker, const struct driver *driver, vuint edge,
                         vuint vertex)
{
    walker->particle = particle_at(driver->old, column_of(walker, COLUMN_STATE, edge));
    return move(walker, edge, choose_member(walker, edge), vertex);
}

#if UPDATE_ONE
/* One vertex, drawn at random, gets a new point. The others keep theirs. */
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
/*
 * The paper moves all vertices at once. Here that takes STATE_COUNT steps, which all read the `old`
 * particles; the last of them replaces those by the `fresh` ones. The edges of each joint choice
 * are stored after the choices' alias table.
 */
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
