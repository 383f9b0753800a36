/* Time that passes. */
#pragma once

/* Seconds from some fixed moment. Setting the date does not change it. */
double system_clock(void);

void system_sleep(double seconds);
