#include "readers/scene/revival.h"

#include "readers/scene/worksheet.h"

/* The steps that a lost walker must survive before it is plotted again, if the period has room. */
enum { RECOVERY_STEPS = 44 };

/*
 * In doubles a point may go out to e^709 and come back, and floats have no such room. So a point is
 * held at the distance e^21, in its direction, and `excess` is the logarithm of how much further
 * out it should be. A map that takes the held point to the power k of its distance multiplies the
 * excess by k, unless k is so small that the map is more likely bounded. A result that overflows a
 * float is taken to be an exponential of the point.
 */
static const char FOLLOW_FAR_POINT[] =
    "edge = 21; far = exp(edge); size = max(abs(x), abs(y)); overflows = size > 1e37;"
    "L = if(overflows, edge, log(max(size, 1)));"
    "T = if(overflows, max(max(abs(x0), abs(y0)), edge), L + if(L > edge/3, L*(1/edge)*excess, 0));"
    "is_there = (T < 709)*(abs(x) + abs(y) >= 0); excess = if(is_there, max(T - edge, 0), 0);"
    "k = if(max(T, L) > edge, exp(min(T, edge) - L), 1);"
    "held(t) = if(overflows, clamp(t, -far, far), k*t);"
    "x = if(is_there, held(x), 3e38); y = held(y); z = if(abs(z) <= far, z, if(z < 0, -far, far));"
    "if(is_there, state, 1)";

void revival_read(struct reader *reader, const struct node *walk)
{
    reader->revival.period = read_whole(reader, node_find(walk, "revive"), 0, 2, 16384);
}

static bool ignores_the_point(const struct formula *formula, const struct step *step)
{
    struct arena scratch = {0};
    const struct program place = program_extract(&formula->graph, step->results, 2, &scratch);
    bool ignores = true;
    for (size_t k = 0; k < place.node_count; k++)
        ignores = ignores && !(place.nodes[k].op == OP_INPUT && place.nodes[k].which < AXES);
    arena_free(&scratch);
    return ignores;
}

/*
 * A map that ignores the point finds a lost walker again. One that is lost is put beyond any
 * escape, so that the kernels give it a new point. A depth that is no number is only put far away,
 * where flat maps do not notice it.
 */
void revival_follow_map(struct reader *reader, struct formula *formula, struct step *step)
{
    struct revival *revival = &reader->revival;
    struct expr_graph *graph = &formula->graph;
    if (!revival->period || step_moves_affinely(formula, step, NULL))
        return;
    if (!revival->state) {
        revival->state = reader_take_memory(reader, step->map);
        revival->clock = reader_take_memory(reader, step->map);
        revival->excess = reader_take_memory(reader, step->map);
    }
    if (ignores_the_point(formula, step)) {
        step->results[revival->state] = step->results[revival->excess] = EXPR_ZERO;
        return;
    }
    struct worksheet sheet = worksheet_begin(reader, formula);
    worksheet_bind_point(&sheet, step->results);
    worksheet_bind(&sheet, "x0", expr_input(graph, INPUT_X));
    worksheet_bind(&sheet, "y0", step->dimension > 1 ? expr_input(graph, INPUT_Y) : EXPR_ZERO);
    worksheet_bind(&sheet, "state", step->results[revival->state]);
    worksheet_bind(&sheet, "excess", step->results[revival->excess]);
    step->results[revival->state] = worksheet_run(&sheet, step->map, FOLLOW_FAR_POINT);
    step->results[revival->excess] = worksheet_value(&sheet, "excess");
    expr_ref held[AXES];
    worksheet_take_point(&sheet, held);
    for (unsigned axis = 0; axis < step->dimension; axis++)
        step->results[axis] = held[axis];
    worksheet_end(&sheet);
}

/* The state is 0 while all is well, 1 when the walker is lost, and 2 while it recovers. */
expr_ref revival_follow_camera(struct reader *reader, struct formula *formula, struct step *seen)
{
    const struct revival *revival = &reader->revival;
    if (!revival->state)
        return EXPR_ZERO;
    struct worksheet sheet = worksheet_begin(reader, formula);
    worksheet_bind(&sheet, "state", seen->results[revival->state]);
    worksheet_bind(&sheet, "clock", seen->results[revival->clock]);
    worksheet_bind_number(&sheet, "period", revival->period);
    worksheet_bind_number(&sheet, "recovery", MIN(RECOVERY_STEPS, revival->period - 1));
    seen->results[revival->state] =
        worksheet_run(&sheet, reader->map_nodes[0],
                      "clock = if(clock + 1 < period, clock + 1, 0);"
                      "if(state == 1, 1 + (clock == period - recovery), state*(clock > 0))");
    seen->results[revival->clock] = worksheet_value(&sheet, "clock");
    worksheet_end(&sheet);
    return seen->results[revival->state];
}
