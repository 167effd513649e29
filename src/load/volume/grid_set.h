/* The grids of one file, as a renderer looks them up. */
#ifndef LOAD_VOLUME_GRID_SET_H
#define LOAD_VOLUME_GRID_SET_H

#include "load/volume/voxel_file.h"
#include "math/voxel_grid.h"
#include "scene/scene.h"

enum {
    GRID_MOST_NAMES = 8,
    GRID_MOST_BOX_BRICKS = 1 << 26
};

typedef struct {
    const char *names[GRID_MOST_NAMES];
    int count;
    int required; /* the first so many must be in a file that has any grids; of the rest, any one will do */
    bool may_lack_all;
} GridRequest;

/* One for each name that was asked for. A grid that is missing or empty has no `starts`. */
typedef struct {
    VoxelGrid grids[GRID_MOST_NAMES];
    bool is_present[GRID_MOST_NAMES];
} GridSet;

/* Reads an OpenVDB file or a voxel file. NULL on failure. */
GridSet *grid_set_read(const SourceFile *file, const GridRequest *request, tw_error *error);

/* The same from the bytes of a voxel file, which are aligned to 4. `path` is for messages. */
GridSet *grid_set_parse(const char *path, const uint8_t *data, size_t size, const GridRequest *request,
                        tw_error *error);
void grid_set_free(GridSet *set);

/* The names of the density, colour and temperature grids. */
void grid_source_names(const GridSource *source, const char *names[3]);

/* Asks for those three. The ones that the scene names itself are required. */
GridRequest grid_source_request(const GridSource *source);

/* Of the file that a node shows in a pose; zero if it shows none. */
bool grid_hash_shown(const Scene *scene, const Node *node, double frame, Hash *hash, tw_error *error);

#endif
