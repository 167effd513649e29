/* Writes one description as text or as JSON, so that the two cannot disagree. */
#include "info/listing.h"

#include <stdlib.h>
#include <string.h>

enum {
    LISTING_VERSION = 1
};

static bool is_shown(const Listing *listing)
{
    return listing->is_json || !listing->list || listing->item_count <= listing->most_items;
}

/* Control characters in a name must not break a line or steer a terminal. */
static void add_string(Listing *listing, const char *string)
{
    bool is_plain = !listing->is_json;
    for (const char *at = string; is_plain && *at; at++) {
        is_plain = (unsigned char)*at >= ' ' && *at != '\x7F';
    }
    if (is_plain) {
        text_add(&listing->text, string);
    } else {
        text_add_json(&listing->text, string);
    }
}

static void add_label(Listing *listing, const char *name)
{
    for (; *name; name++) {
        text_add_bytes(&listing->text, *name == '_' ? " " : name, 1);
    }
}

static void close_record(Listing *listing)
{
    if (listing->is_record_open && is_shown(listing)) {
        text_add(&listing->text, listing->is_json ? "}" : "\n");
    }
    listing->is_record_open = false;
    listing->fact_count = 0;
}

static void close_section(Listing *listing)
{
    close_record(listing);
    if (listing->is_json && listing->text.size == 0) {
        text_format(&listing->text, "{\n  \"version\": %d", LISTING_VERSION);
    } else if (listing->is_json && listing->list) {
        text_add(&listing->text, listing->item_count ? "\n  ]" : "]");
    } else if (!is_shown(listing)) {
        text_format(&listing->text, "  and %zu more, which --json lists\n",
                    listing->item_count - listing->most_items);
    }
    listing->list = NULL;
    listing->item_count = 0;
}

void listing_record(Listing *listing, const char *name)
{
    close_section(listing);
    text_format(&listing->text, listing->is_json ? ",\n  \"%s\": {" : "%s", name);
    listing->is_record_open = true;
}

void listing_list(Listing *listing, const char *name, size_t most_items)
{
    close_section(listing);
    listing->list = name;
    listing->most_items = most_items;
    if (listing->is_json) {
        text_format(&listing->text, ",\n  \"%s\": [", name);
    }
}

void listing_item(Listing *listing, const char *key, const char *name)
{
    close_record(listing);
    listing->is_record_open = true;
    if (listing->is_json) {
        text_add(&listing->text, listing->item_count++ ? ",\n    {" : "\n    {");
        listing_text(listing, key, name);
        return;
    }
    if (listing->item_count++ == 0) {
        add_label(listing, listing->list);
        text_add(&listing->text, "\n");
    }
    if (is_shown(listing)) {
        text_add(&listing->text, "  ");
        add_string(listing, name);
    }
}

/* False if the fact is not to be written. */
static bool start_fact(Listing *listing, const char *key)
{
    if (!is_shown(listing)) {
        return false;
    }
    if (listing->is_json) {
        text_format(&listing->text, "%s\"%s\": ", listing->fact_count++ ? ", " : "", key);
    } else {
        text_add(&listing->text, listing->fact_count++ ? ", " : ": ");
        add_label(listing, key);
        text_add(&listing->text, " ");
    }
    return true;
}

void listing_text(Listing *listing, const char *key, const char *value)
{
    if (value && start_fact(listing, key)) {
        add_string(listing, value);
    } else if (!value && listing->is_json && start_fact(listing, key)) {
        text_add(&listing->text, "null");
    }
}

void listing_number(Listing *listing, const char *key, double value)
{
    if (listing->is_json && start_fact(listing, key)) {
        text_add_double(&listing->text, value);
    } else if (!listing->is_json && start_fact(listing, key)) {
        text_format(&listing->text, value == floor(value) ? "%.0f" : "%.6g", value);
    }
}

void listing_point(Listing *listing, const char *key, Vec3 value)
{
    if (!start_fact(listing, key)) {
        return;
    }
    for (int axis = 0; axis < 3; axis++) {
        text_add(&listing->text, axis ? ", " : "[");
        if (listing->is_json) {
            text_add_float(&listing->text, vec3_at(value, axis));
        } else {
            text_format(&listing->text, "%.4g", (double)vec3_at(value, axis));
        }
    }
    text_add(&listing->text, "]");
}

char *listing_finish(Listing *listing)
{
    close_section(listing);
    text_add(&listing->text, listing->is_json ? "\n}\n" : "");
    if (listing->text.failed) {
        free(listing->text.data);
        return NULL;
    }
    return listing->text.data;
}
