/* Turns a film into a picture: exposure, view, overlay and rounding.
 *
 *   Region wanted = develop_whole(settings);                    or any part of it
 *   film_create(&film, develop_film_region(settings, wanted), develop_passes(settings, format), error);
 *   renderer_draw(…), or denoiser_draw(…);                      unless the film's region is empty
 *   develop(&(DevelopJob){&film, snapshot->pose, wanted, format, pool}, &image, error);
 *   picture_encode(&image, picture_encoding(settings, format), notes, pool, &file, error);
 *
 * `settings` are those of the frame's pose, since they can be keyed. */
#ifndef DEVELOP_DEVELOP_H
#define DEVELOP_DEVELOP_H

#include "animate/pose.h"
#include "image/encode.h"
#include "render/film/film.h"

Region develop_whole(const RenderSettings *settings);

/* The part of the picture that is not left empty. */
Region develop_border(const RenderSettings *settings);

/* By which the light is scaled before a view shows it. */
float develop_gain(const OutputSettings *output);

/* The pixels to draw so that `wanted` comes out as it does in the whole picture: it is grown by the
 * denoiser's reach and cut to the border. Its width and height are 0 if nothing is left. */
Region develop_film_region(const RenderSettings *settings, Region wanted);

/* A sum of FilmPass values. With PASS_MOTION, take the snapshot with SNAPSHOT_SHUTTER_AND_NEXT. */
unsigned develop_passes(const RenderSettings *settings, ImageFormat format);

typedef struct {
    const Film *film;
    const Pose *pose;
    Region wanted;
    ImageFormat format; /* FORMAT_JPEG gives 8-bit RGB, and FORMAT_EXR linear floats and their passes */
    Pool *pool;
} DevelopJob;

/* Makes an image of the size of `wanted`. A PNG has alpha if the settings are `transparent`; so has an EXR,
 * which gets the exposure but not the view. */
bool develop(const DevelopJob *job, Image *image, tw_error *error);

/* Gives a decoded EXR frame the view that it lacks, in 8 bits but for FORMAT_DEEP_VIDEO. For FORMAT_JPEG it
 * lies over black. */
bool develop_from_linear(const Image *linear, const OutputSettings *output, ImageFormat format, Pool *pool,
                         Image *image, tw_error *error);

#endif
