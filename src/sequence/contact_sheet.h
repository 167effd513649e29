/* One picture that shows a shot: its frames, small, in a grid, each over its number. */
#ifndef SEQUENCE_CONTACT_SHEET_H
#define SEQUENCE_CONTACT_SHEET_H

#include "image/image.h"

enum {
    CONTACT_SHEET_MOST_CELLS = 100
};

typedef struct {
    Image image; /* 8-bit RGB */
    size_t frame_count;
    int cell_count;
    int columns;
    int cell_width;
    int cell_height;
} ContactSheet;

/* For a shot of `frame_count` frames of the given size. A long shot is sampled evenly, from first to last. */
bool contact_sheet_create(ContactSheet *sheet, size_t frame_count, int width, int height, tw_error *error);
void contact_sheet_free(ContactSheet *sheet);

/* Whether the shot's frame number `index`, counted from 0, has a cell. The others need not be rendered. */
bool contact_sheet_shows(const ContactSheet *sheet, size_t index);

/* Takes any RGB or RGBA image, in any order. Ignores a frame that has no cell. */
bool contact_sheet_add(ContactSheet *sheet, size_t index, long frame, const Image *image, tw_error *error);

/* The name must be that of a PNG or a JPEG. Writing checks this too. */
bool contact_sheet_check_name(const char *path, tw_error *error);
bool contact_sheet_write(const ContactSheet *sheet, const char *path, tw_error *error);

#endif
