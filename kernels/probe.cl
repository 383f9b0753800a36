/* Philox and the functions of math.cl, on the inputs of host/model/expr/probe.h and in its order.
 */

kernel void probe(global const uint *in, global uint *out, uint key_low, uint key_high)
{
    const size_t first = get_global_id(0) * LANES, count = get_global_size(0) * LANES;
    struct block counter;
    for (int k = 0; k < 4; k++)
        counter.word[k] = load_lanes(in + k * count + first);
    const struct block block = philox(counter, key_low, key_high);
    for (int k = 0; k < 4; k++)
        store_lanes(block.word[k], out + k * count + first);

    const vfloat a = float_from_bits(counter.word[0]), b = float_from_bits(counter.word[1]),
                 c = float_from_bits(counter.word[2]);
    const vfloat results[] = {cw_divide(a, b), cw_pow(a, b), cw_sqrt(a), cw_exp(a),      cw_log(a),
                              cw_sin(a),       cw_cos(a),    cw_sinh(a), cw_atan2(a, b), a * b + c};
    for (uint k = 0; k < sizeof results / sizeof *results; k++)
        store_lanes(bits_of(results[k]), out + (4 + k) * count + first);
}
