/* When a key does nothing because of the keys beside it. A key that is only for some types of its record says
 * so in its own row, with ONLY. */
#ifndef LOAD_SCENE_IDLE_RULES_H
#define LOAD_SCENE_IDLE_RULES_H

#include "load/reader.h"

/* What a rule may ask of a node. */
typedef struct {
    bool has_surface; /* it, or a node of its asset, shows a mesh or particles */
    bool is_followed; /* by a child or a constraint, which takes its scale */
} NodeUse;

typedef struct {
    const SceneReader *reader;
    const NodeUse *uses; /* for each node */
    int32_t index;
    const void *part;
} IdleQuery;

/* Lists of keys are dotted paths with spaces between them. A key is set if it differs from its default. A
 * rule has one of the three conditions. */
typedef struct {
    PartKind kind;
    const char *keys;
    const char *reason;      /* follows "has no effect" */
    const char *replaced_by; /* idle if one of these is set, and no track can unset it */
    const char *needs;       /* idle unless one of these is set or keyed */
    bool (*is_idle)(const IdleQuery *query);
} IdleRule;

/* It ends with a rule that has no keys. */
extern const IdleRule IDLE_RULES[];

/* Does the value come from a shader node? */
bool idle_is_linked(const Json *value);

#endif
