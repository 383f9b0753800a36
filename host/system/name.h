/* The names of the operating system and the kind of processor that this was built for. */
#pragma once

#if defined(_WIN32)
#define SYSTEM_NAME "Windows"
#elif defined(__APPLE__)
#define SYSTEM_NAME "macOS"
#elif defined(__linux__)
#define SYSTEM_NAME "Linux"
#else
#define SYSTEM_NAME "unknown"
#endif

#if defined(__x86_64__)
#define SYSTEM_ARCHITECTURE "x86-64"
#elif defined(__aarch64__)
#define SYSTEM_ARCHITECTURE "arm64"
#else
#define SYSTEM_ARCHITECTURE "unknown"
#endif
