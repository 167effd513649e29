/* Libraries that are opened by the first file that needs them, so that they do not slow every start. */
#ifndef BASE_SHARED_LIBRARY_H
#define BASE_SHARED_LIBRARY_H

#include <dlfcn.h>
#include <stdbool.h>
#include <string.h>

/* It stays open for the life of the process. On failure here and below, dlerror() gives the cause. */
static inline void *shared_library_open(const char *name)
{
    return dlopen(name, RTLD_LAZY | RTLD_LOCAL | RTLD_NODELETE);
}

/* `function` is the address of a function pointer. */
static inline bool shared_library_find(void *library, const char *name, void *function)
{
    void *address = dlsym(library, name);
    memcpy(function, &address, sizeof address);
    return address != NULL;
}

#endif
