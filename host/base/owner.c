#include "base/owner.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "base/hash.h"
#include "system/system.h"

struct owner owner_self(void)
{
    char host[256] = "";
    struct owner self;
    const uint64_t container = system_process_namespace();
    gethostname(host, sizeof host - 1);
    snprintf(self.name, sizeof self.name, "%016" PRIx64 "-%ld",
             hash_bytes(hash_string(HASH_START, host), &container, sizeof container),
             (long)getpid());
    return self;
}

bool owner_has_ended(const char *text)
{
    const struct owner self = owner_self();
    const size_t host_length = strcspn(self.name, "-") + 1;
    if (strncmp(text, self.name, host_length) != 0)
        return false;
    const long process = strtol(text + host_length, NULL, 10);
    return process > 0 && process <= INT_MAX && kill((pid_t)process, 0) != 0 && errno == ESRCH;
}
