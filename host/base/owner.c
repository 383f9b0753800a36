#include "base/owner.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/hash.h"
#include "system/process.h"

struct owner owner_self(void)
{
    char host[256];
    struct owner self;
    const uint64_t container = system_process_namespace();
    system_host_name(host, sizeof host);
    snprintf(self.name, sizeof self.name, "%016" PRIx64 "-%" PRId64,
             hash_bytes(hash_string(HASH_START, host), &container, sizeof container),
             system_process_id());
    return self;
}

bool owner_has_ended(const char *text)
{
    const struct owner self = owner_self();
    const size_t host_length = strcspn(self.name, "-") + 1;
    if (strncmp(text, self.name, host_length) != 0)
        return false;
    return system_process_has_ended(strtoll(text + host_length, NULL, 10));
}
