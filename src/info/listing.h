/* Named lists of named items with a few facts each, written as text for people or as JSON for programs. */
#ifndef INFO_LISTING_H
#define INFO_LISTING_H

#include "base/text.h"
#include "math/vector.h"

/* Starts zeroed, but for `is_json`. */
typedef struct {
    Text text;
    bool is_json;
    const char *list; /* the open one; text leaves it out until it has an item */
    size_t item_count;
    size_t most_items; /* that text shows of the open list */
    size_t fact_count;
    bool is_record_open;
} Listing;

/* Each of these three ends what was open. Facts follow a record or an item. */
void listing_record(Listing *listing, const char *name);
void listing_list(Listing *listing, const char *name, size_t most_items);
void listing_item(Listing *listing, const char *key, const char *name);

/* A NULL value is left out of text. */
void listing_text(Listing *listing, const char *key, const char *value);
void listing_number(Listing *listing, const char *key, double value);
void listing_point(Listing *listing, const char *key, Vec3 value);

/* The whole text, for free(); NULL if memory ran out. */
char *listing_finish(Listing *listing);

#endif
