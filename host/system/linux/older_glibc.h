/*
 * `make wheel` includes this in every file. glibc 2.35 has a new version of hypot, which would keep
 * the wheel from loading on Red Hat 9. The old one gives the same results.
 */
#pragma once

#ifdef __x86_64__
__asm__(".symver hypot, hypot@GLIBC_2.2.5");
#endif
