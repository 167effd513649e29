/* The film's buffers. */
#include "render/film/film.h"

#include "base/memory.h"

/* The buffer of a pass, or NULL if it is off. Clears `ok` when memory runs out. */
static void *new_pass(const Film *film, bool is_on, size_t pixel_size, bool *ok)
{
    size_t count = (size_t)film->region.width * (size_t)film->region.height;
    void *pixels = is_on ? memory_new_aligned(count, pixel_size) : NULL;
    *ok = *ok && (pixels || !is_on);
    return pixels;
}

bool film_create(Film *film, Region region, unsigned passes, tw_error *error)
{
    bool ok = true;
    *film = (Film){.region = region, .passes = passes};
    film->color = new_pass(film, true, sizeof(Vec4), &ok);
    film->albedo = new_pass(film, passes & PASS_ALBEDO, sizeof(Vec3), &ok);
    film->normal = new_pass(film, passes & PASS_NORMAL, sizeof(Vec3), &ok);
    film->depth = new_pass(film, passes & PASS_DEPTH, sizeof(float), &ok);
    film->motion = new_pass(film, passes & PASS_MOTION, sizeof(Vec2), &ok);
    film->object = new_pass(film, passes & PASS_OBJECT, sizeof(int32_t), &ok);
    film->layers = new_pass(film, passes & PASS_LAYERS, sizeof(PixelLayers), &ok);
    film->position = new_pass(film, passes & PASS_POSITION, sizeof(Vec3), &ok);
    film->uv = new_pass(film, passes & PASS_UV, sizeof(Vec2), &ok);
    film->light = new_pass(film, passes & PASS_LIGHT, sizeof(PixelLight), &ok);
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        film->mattes[kind] =
            new_pass(film, passes & matte_pass(kind), (size_t)matte_levels(passes) * sizeof(MatteLevel), &ok);
    }
    if (!ok) {
        film_free(film);
    }
    return ok || fail_memory(error);
}

void film_free(Film *film)
{
    free(film->color);
    free(film->albedo);
    free(film->normal);
    free(film->depth);
    free(film->motion);
    free(film->object);
    free(film->layers);
    free(film->position);
    free(film->uv);
    free(film->light);
    for (MatteKind kind = 0; kind < MATTE_KINDS; kind++) {
        free(film->mattes[kind]);
    }
    *film = (Film){0};
}
