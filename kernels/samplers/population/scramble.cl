/*
 * The random numbers of a guided population. Philox gives each population a key, from which each
 * step derives two words. These are the keys of `scramble`, a hash that is far cheaper than Philox.
 * It is good enough because one pair of keys serves only the draws of one step.
 */

/* The multipliers and shifts are a pair that Chris Wellons's search for 32-bit hashes found. */
INLINE vuint scramble(vuint counter, vuint first_key, vuint second_key)
{
    vuint word = counter * 0x9E3779B9U + first_key;
    word = (word ^ word >> 16) * 0x21F0AAADU;
    word = ((word ^ word >> 15) + second_key) * 0x735A2D97U;
    return word ^ word >> 15;
}
