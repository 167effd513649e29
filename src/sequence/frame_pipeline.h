/* Makes pictures of one scene in three steps: evaluate, draw and develop. Each step may work on another frame
 * at the same time, and any number of frames may be drawn at once. */
#ifndef SEQUENCE_FRAME_PIPELINE_H
#define SEQUENCE_FRAME_PIPELINE_H

#include "image/encode.h"
#include "render/renderer.h"
#include "sequence/engine.h"
#include "sequence/steady_window.h"

/* One frame on its way. Fill in the first fields, and zero the rest. */
typedef struct {
    double frame;
    ImageFormat format;    /* the file that the image is meant for; FORMAT_PNG is zero */
    unsigned extra_passes; /* Pass values that the film gets beside those that the picture needs */
    Region region;         /* a width of 0 becomes the whole picture */

    /* A steady picture borrows these from its window, but for the film's colour. */
    Snapshot *snapshot;
    Film film; /* of develop_film_region(): cut to the border, which may leave nothing */
    Image image;

    SteadyWindow window;
    bool is_to_draw[STEADY_FRAMES]; /* the window's films that it has reserved */
    bool has_reserved;
} PipelineFrame;

/* The scene and the engine must outlive it. */
FramePipeline *frame_pipeline_create(const Scene *scene, const Engine *engine, tw_error *error);
void frame_pipeline_destroy(FramePipeline *pipeline);

/* Lets steady pictures share films with those of a run's other segments. */
void frame_pipeline_join(FramePipeline *pipeline, FilmOwner owner, RecentFilms *recent);

bool frame_pipeline_evaluate(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error);

/* The state at a frame that is not to be drawn, whatever the shutter. NULL on failure. */
Snapshot *frame_pipeline_take_instant(FramePipeline *pipeline, double frame, tw_error *error);

/* Has a steady picture take on those of its films that no other has. Pictures that are drawn at once must do
 * so beforehand, in their order, and each is developed only when all before it are drawn. */
void pipeline_frame_reserve(PipelineFrame *picture);

/* `progress` may be NULL. */
bool frame_pipeline_draw(FramePipeline *pipeline, PipelineFrame *picture, RenderProgress *progress,
                         void *user, tw_error *error);
bool frame_pipeline_develop(const FramePipeline *pipeline, PipelineFrame *picture, tw_error *error);

/* All three steps. */
bool frame_pipeline_render_frame(FramePipeline *pipeline, PipelineFrame *picture, tw_error *error);

/* While nothing is drawn. */
RenderStats frame_pipeline_stats(const FramePipeline *pipeline);

/* Frees the snapshot and the film. */
void pipeline_frame_keep_image(PipelineFrame *picture);

/* Frees what the steps made, after a failure too. */
void pipeline_frame_free(PipelineFrame *picture);

#endif
