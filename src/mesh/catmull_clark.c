/* One round of subdivision after Catmull and Clark (1978). An edge that has not exactly two faces is a
 * border. Borders become cubic B-splines, and their corners stay, as in DeRose, Kass and Truong (1998). */
#include "mesh/catmull_clark.h"

#include "mesh/numbering.h"
#include "mesh/stencil.h"

typedef struct {
    uint32_t ends[2];
    uint32_t face_count;
} Edge;

/* What meets at a point. */
typedef struct {
    uint32_t face_count;
    uint32_t edge_count;
    uint32_t border_count;
} PointNeighbors;

typedef struct {
    const Faces *faces;
    const uint32_t *slots;
    uint32_t point_count;
    Numbering edge_numbers;
    Edge *edges;
    PointNeighbors *neighborhoods;
    uint32_t first_face_point; /* among the finer level's points */
    uint32_t first_face_slot;  /* in the whole array */
} SubdivisionRound;

static bool is_border(const Edge *edge)
{
    return edge->face_count != 2;
}

static bool is_inner(const PointNeighbors *neighbors)
{
    return neighbors->border_count == 0 && neighbors->edge_count >= 2 &&
           neighbors->edge_count == neighbors->face_count;
}

static bool is_along_border(const PointNeighbors *neighbors)
{
    return neighbors->border_count == 2 && neighbors->face_count > 1;
}

static void count_neighbours(const SubdivisionRound *round)
{
    const Faces *faces = round->faces;
    for (uint32_t face = 0; face < faces->count; face++) {
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            Edge *edge = &round->edges[round->edge_numbers.numbers[corner]];
            edge->ends[0] = faces->corners[corner];
            edge->ends[1] = faces->corners[faces_next_corner(faces, face, corner)];
            edge->face_count++;
            round->neighborhoods[faces->corners[corner]].face_count++;
        }
    }
    for (const Edge *edge = round->edges; edge < round->edges + round->edge_numbers.count; edge++) {
        for (int end = 0; end < 2; end++) {
            round->neighborhoods[edge->ends[end]].edge_count++;
            round->neighborhoods[edge->ends[end]].border_count += is_border(edge);
        }
    }
}

static bool make_face_points(Arena *arena, const SubdivisionRound *round, Stencil *stencil)
{
    const Faces *faces = round->faces;
    StencilBuilder builder = {0};
    for (uint32_t face = 0; face < faces->count; face++) {
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            stencil_add(&builder, face, round->slots[faces->corners[corner]],
                        1 / (float)faces_size(faces, face));
        }
    }
    return stencil_finish(&builder, arena, faces->count, stencil);
}

/* What each neighbour and each face's point gives to an inner point. */
static float neighbour_weight(const PointNeighbors *neighbors)
{
    return 1 / ((float)neighbors->edge_count * (float)neighbors->edge_count);
}

static void add_edge_terms(StencilBuilder *builder, const SubdivisionRound *round, uint32_t number)
{
    const Edge *edge = &round->edges[number];
    for (int end = 0; end < 2; end++) {
        uint32_t point = edge->ends[end];
        uint32_t neighbour = round->slots[edge->ends[1 - end]];
        const PointNeighbors *neighbors = &round->neighborhoods[point];
        stencil_add(builder, round->point_count + number, round->slots[point],
                    is_border(edge) ? 0.5f : 0.25f);
        if (is_inner(neighbors)) {
            stencil_add(builder, point, neighbour, neighbour_weight(neighbors));
        } else if (is_along_border(neighbors) && is_border(edge)) {
            stencil_add(builder, point, neighbour, 0.125f);
        }
    }
}

static void add_face_terms(StencilBuilder *builder, const SubdivisionRound *round, uint32_t face)
{
    const Faces *faces = round->faces;
    for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
        uint32_t point = faces->corners[corner];
        uint32_t edge = round->edge_numbers.numbers[corner];
        if (is_inner(&round->neighborhoods[point])) {
            stencil_add(builder, point, round->first_face_slot + face,
                        neighbour_weight(&round->neighborhoods[point]));
        }
        if (!is_border(&round->edges[edge])) {
            stencil_add(builder, round->point_count + edge, round->first_face_slot + face, 0.25f);
        }
    }
}

static bool make_vertex_and_edge_points(Arena *arena, const SubdivisionRound *round, Stencil *stencil)
{
    StencilBuilder builder = {0};
    for (uint32_t point = 0; point < round->point_count; point++) {
        const PointNeighbors *neighbors = &round->neighborhoods[point];
        float kept = is_inner(neighbors)          ? 1 - 2 / (float)neighbors->edge_count
                     : is_along_border(neighbors) ? 0.75f
                                                  : 1;
        stencil_add(&builder, point, round->slots[point], kept);
    }
    for (uint32_t edge = 0; edge < round->edge_numbers.count; edge++) {
        add_edge_terms(&builder, round, edge);
    }
    for (uint32_t face = 0; face < round->faces->count; face++) {
        add_face_terms(&builder, round, face);
    }
    return stencil_finish(&builder, arena, round->first_face_point, stencil);
}

/* Spreads corner values of `width` floats evenly over each face's quads. NULL gives NULL, as does a lack of
 * memory. */
static const void *refine_attribute(Arena *work, const Faces *faces, const void *attribute, size_t width,
                                    bool *done)
{
    if (!attribute) {
        return NULL;
    }
    const float *values = attribute;
    float *refined = ARENA_NEW(work, float, 4 * width * faces_corner_count(faces));
    *done = *done && refined;
    for (uint32_t face = 0; refined && face < faces->count; face++) {
        for (size_t i = 0; i < width; i++) {
            float sum = 0;
            for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
                sum += values[corner * width + i];
            }
            for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
                float here = values[corner * width + i];
                float *quad = refined + 4 * width * corner + i;
                quad[0] = here;
                quad[width] = (here + values[faces_next_corner(faces, face, corner) * width + i]) / 2;
                quad[2 * width] = sum / (float)faces_size(faces, face);
                quad[3 * width] = (here + values[faces_previous_corner(faces, face, corner) * width + i]) / 2;
            }
        }
    }
    return refined;
}

static bool make_quads(Arena *work, const SubdivisionRound *round, const Polygons *coarse, Polygons *fine)
{
    const Faces *faces = round->faces;
    uint32_t count = faces_corner_count(faces);
    uint32_t *starts = ARENA_NEW(work, uint32_t, count + 1);
    uint32_t *corners = ARENA_NEW(work, uint32_t, 4 * count);
    int32_t *materials = coarse->face_materials ? ARENA_NEW(work, int32_t, count) : NULL;
    bool done = starts && corners && (materials || !coarse->face_materials);
    for (uint32_t face = 0; done && face < faces->count; face++) {
        for (uint32_t corner = faces->starts[face]; corner < faces->starts[face + 1]; corner++) {
            uint32_t *quad = corners + 4 * corner;
            quad[0] = faces->corners[corner];
            quad[1] = round->point_count + round->edge_numbers.numbers[corner];
            quad[2] = round->first_face_point + face;
            quad[3] =
                round->point_count + round->edge_numbers.numbers[faces_previous_corner(faces, face, corner)];
            starts[corner + 1] = 4 * (corner + 1);
            if (materials) {
                materials[corner] = coarse->face_materials[face];
            }
        }
    }
    *fine = (Polygons){.point_count = round->first_face_point + faces->count,
                       .faces = {count, starts, corners},
                       .face_materials = materials};
    fine->corner_colors = refine_attribute(work, faces, coarse->corner_colors, 4, &done);
    for (int set = 0; set < MESH_UV_SETS; set++) {
        fine->corner_uvs[set] = refine_attribute(work, faces, coarse->corner_uvs[set], 2, &done);
    }
    return done;
}

bool catmull_clark_refine(Arena *arena, Arena *work, const SubdivisionLevel *coarse, SubdivisionLevel *fine,
                          SubdivisionPass passes[2])
{
    SubdivisionRound round = {.faces = &coarse->polygons.faces,
                              .slots = coarse->slots,
                              .point_count = coarse->polygons.point_count};
    if (!numbering_of_edges(work, round.faces, &round.edge_numbers)) {
        return false;
    }
    round.edges = ARENA_NEW(work, Edge, round.edge_numbers.count);
    round.neighborhoods = ARENA_NEW(work, PointNeighbors, round.point_count);
    round.first_face_point = round.point_count + round.edge_numbers.count;
    round.first_face_slot = coarse->slot_count + round.first_face_point;
    uint32_t fine_count = round.first_face_point + round.faces->count;
    uint32_t *slots = ARENA_NEW(work, uint32_t, fine_count);
    if (!round.edges || !round.neighborhoods || !slots) {
        return false;
    }
    count_neighbours(&round);
    for (uint32_t point = 0; point < fine_count; point++) {
        slots[point] = coarse->slot_count + point;
    }
    fine->slots = slots;
    fine->slot_count = coarse->slot_count + fine_count;
    passes[0].first_point = round.first_face_slot;
    passes[1].first_point = coarse->slot_count;
    return make_face_points(arena, &round, &passes[0].stencil) &&
           make_vertex_and_edge_points(arena, &round, &passes[1].stencil) &&
           make_quads(work, &round, &coarse->polygons, &fine->polygons);
}
