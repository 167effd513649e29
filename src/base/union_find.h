/* Items that are joined into groups: union-find, with path halving. `leaders` has an entry for each item, and
 * starts with each as its own leader. */
#ifndef BASE_UNION_FIND_H
#define BASE_UNION_FIND_H

#include <stdint.h>

/* The one item that stands for the group of `item`. */
static inline uint32_t union_find_leader(uint32_t *leaders, uint32_t item)
{
    while (leaders[item] != item) {
        leaders[item] = leaders[leaders[item]];
        item = leaders[item];
    }
    return item;
}

/* The leader of `kept` leads both groups. */
static inline void union_find_join(uint32_t *leaders, uint32_t kept, uint32_t joining)
{
    uint32_t leader = union_find_leader(leaders, kept);
    leaders[union_find_leader(leaders, joining)] = leader;
}

#endif
