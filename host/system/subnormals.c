#include "system/subnormals.h"

#include <stdint.h>

#ifdef __SSE2__
#include <xmmintrin.h>
#endif

void system_flush_subnormals(fenv_t *before)
{
    fegetenv(before);
#if defined(__SSE2__)
    enum { ARGUMENTS_ARE_ZERO = 1 << 6, RESULTS_ARE_ZERO = 1 << 15 };
    _mm_setcsr(_mm_getcsr() | ARGUMENTS_ARE_ZERO | RESULTS_ARE_ZERO);
#elif defined(__aarch64__)
    enum { FLUSH_TO_ZERO = 1 << 24 };
    uint64_t control = 0;
    __asm__ volatile("mrs %0, fpcr" : "=r"(control));
    __asm__ volatile("msr fpcr, %0" : : "r"(control | FLUSH_TO_ZERO));
#endif
}
