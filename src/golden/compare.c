/* Compares two files, two folders or two buffers, into a report. */
#include <tweenray/compare.h>

#include <string.h>

#include "base/options.h"
#include "base/path.h"
#include "base/word.h"
#include "golden/measure/heat_map.h"
#include "golden/pairing.h"
#include "golden/report/images.h"
#include "image/decode.h"
#include "image/encode.h"
#include "sequence/engine.h"

/* It also ends the descent into a link that leads back up. */
enum {
    MOST_FOLDER_DEPTH = 32
};

typedef struct {
    tw_compare_options options;
    Criteria criteria;
    Engine engine;
    Arena scratch;
    tw_report *report;
    FloatMode float_mode;
    tw_error error;
} CompareRun;

static bool write_heat_map(CompareRun *session, const Comparison *comparison, const char *path)
{
    Image map = {0};
    Bytes file = {0};
    bool ok = heat_map_draw(&comparison->pair, comparison->differs, &map, &session->error) &&
              image_encode_png(&map, (Notes){0}, session->engine.pool, &file, &session->error) &&
              file_write(path, file.data, file.size, &session->error);
    image_free(&map);
    free(file.data);
    return ok;
}

/* Where a heat map goes. */
typedef struct {
    const char *path; /* may be NULL */
    bool is_for_failure;
} HeatMapRequest;

static bool compare_images(CompareRun *session, FrameRecord *frame, const Image images[SIDE_COUNT],
                           HeatMapRequest order)
{
    const Image *expected = &images[SIDE_EXPECTED];
    const Image *actual = &images[SIDE_ACTUAL];
    Pool *pool = session->engine.pool;
    Comparison comparison;
    bool ok =
        comparison_run(&comparison, expected, actual, &session->criteria, pool, &session->error) &&
        report_images_record(session->report, frame, &comparison, expected, actual, pool, &session->error);
    if (ok && order.path && comparison.is_measured &&
        !(order.is_for_failure && comparison_passes(&comparison))) {
        ok = write_heat_map(session, &comparison, order.path);
    }
    comparison_free(&comparison);
    return ok;
}

static bool record_lone_file(CompareRun *session, FrameRecord *frame, PairSide side, const char *path)
{
    bool is_missing = side == SIDE_EXPECTED;
    if (!record_verdict(session->report, frame, is_missing ? TW_VERDICT_MISSING : TW_VERDICT_EXTRA,
                        is_missing ? "it is expected, and is not there"
                                   : "it is there, and is not expected")) {
        return fail_memory(&session->error);
    }
    Image image = {0};
    bool ok = !report_images_is_wanted(session->report, frame) || !image_read(path, &image, NULL) ||
              report_images_keep(session->report, frame, is_missing ? SHOWN_EXPECTED : SHOWN_ACTUAL, &image,
                                 session->engine.pool, &session->error);
    image_free(&image);
    return ok;
}

/* One of the paths may be NULL. False only if the whole run must end. */
static bool compare_files(CompareRun *session, CaseRecord *owner, const char *name,
                          const char *const paths[SIDE_COUNT], HeatMapRequest order)
{
    tw_error *error = &session->error;
    FrameRecord *frame = record_add_frame(session->report, owner, name);
    if (!frame) {
        return fail_memory(error);
    }
    if (!paths[SIDE_EXPECTED] || !paths[SIDE_ACTUAL]) {
        PairSide side = paths[SIDE_EXPECTED] ? SIDE_EXPECTED : SIDE_ACTUAL;
        return record_lone_file(session, frame, side, paths[side]);
    }
    Image images[SIDE_COUNT] = {0};
    bool ok = engine_may_go_on(&session->engine, error) &&
              image_read(paths[SIDE_EXPECTED], &images[SIDE_EXPECTED], error) &&
              image_read(paths[SIDE_ACTUAL], &images[SIDE_ACTUAL], error) &&
              compare_images(session, frame, images, order);
    image_free(&images[SIDE_EXPECTED]);
    image_free(&images[SIDE_ACTUAL]);
    return ok || record_failure(session->report, owner, frame, error);
}

/* Two folders, or two files in them, at the same place in their trees. */
typedef struct {
    const char *paths[SIDE_COUNT]; /* NULL on a side that lacks it */
    const char *name;              /* from the top, which is "." */
    int depth;
} FolderPair;

static bool branch_enter(CompareRun *session, const FolderPair *parent, const Pairing *pairing,
                         FolderPair *child)
{
    Arena *scratch = &session->scratch;
    *child = (FolderPair){.name = path_join(scratch, parent->name, pairing_name(pairing)),
                          .depth = parent->depth + 1};
    bool ok = child->name != NULL;
    for (PairSide side = 0; ok && side < SIDE_COUNT; side++) {
        if (pairing->names[side]) {
            child->paths[side] = path_join(scratch, parent->paths[side], pairing->names[side]);
            ok = child->paths[side] != NULL;
        }
    }
    return ok || fail_memory(&session->error);
}

static bool compare_branch_file(CompareRun *session, CaseRecord *owner, const FolderPair *file)
{
    HeatMapRequest order = {NULL, true};
    if (session->options.heat_map) {
        bool is_png = word_equal(path_extension(file->name), "png");
        order.path = arena_format(&session->scratch, "%s/%s%s", session->options.heat_map, file->name,
                                  is_png ? "" : ".png");
        if (!order.path) {
            return fail_memory(&session->error);
        }
    }
    return compare_files(session, owner, path_name(file->name), file->paths, order);
}

/* The folder's own pictures are one case. */
static bool compare_pictures_of(CompareRun *session, const FolderPair *folder, Pairings pairings)
{
    CaseRecord *owner = NULL;
    for (size_t i = 0; i < pairings.count; i++) {
        if (pairings.items[i].is_folder) {
            continue;
        }
        if (!owner) {
            owner = record_begin_case(session->report,
                                      folder->depth > 0 ? folder->name : folder->paths[SIDE_ACTUAL]);
        }
        if (!owner) {
            return fail_memory(&session->error);
        }
        FolderPair file;
        if (!branch_enter(session, folder, &pairings.items[i], &file) ||
            !compare_branch_file(session, owner, &file)) {
            return false;
        }
    }
    if (owner) {
        record_end_case(session->report, owner);
    }
    return true;
}

static bool compare_folders(CompareRun *session, const FolderPair *folder)
{
    tw_error *error = &session->error;
    if (folder->depth > MOST_FOLDER_DEPTH) {
        return fail_in(error, folder->name, "folders are nested over %d deep; does a link lead back up?",
                       MOST_FOLDER_DEPTH);
    }
    FolderListing listings[SIDE_COUNT] = {0};
    for (PairSide side = 0; side < SIDE_COUNT; side++) {
        if (folder->paths[side] &&
            !folder_list(&session->scratch, folder->paths[side], &listings[side], error)) {
            return false;
        }
    }
    Pairings pairings = {0};
    bool ok = (pairing_match(&session->scratch, listings, &pairings) || fail_memory(error)) &&
              compare_pictures_of(session, folder, pairings);
    for (size_t i = 0; ok && i < pairings.count; i++) {
        FolderPair inner;
        ok = !pairings.items[i].is_folder ||
             (branch_enter(session, folder, &pairings.items[i], &inner) && compare_folders(session, &inner));
    }
    return ok;
}

/* A heat map must never take the place of a picture that is compared. */
static bool check_heat_map_path(CompareRun *session, const char *const paths[SIDE_COUNT])
{
    char *heat_map = session->options.heat_map ? realpath(session->options.heat_map, NULL) : NULL;
    bool is_input = false;
    for (PairSide side = 0; heat_map && side < SIDE_COUNT; side++) {
        char *input = realpath(paths[side], NULL);
        is_input = is_input || (input && strcmp(input, heat_map) == 0);
        free(input);
    }
    free(heat_map);
    return !is_input || fail_in(&session->error, session->options.heat_map,
                                "the heat map would overwrite what is compared");
}

static bool compare_paths(CompareRun *session, const char *expected, const char *actual)
{
    tw_error *error = &session->error;
    const FolderPair top = {{expected, actual}, ".", 0};
    for (PairSide side = 0; side < SIDE_COUNT; side++) {
        if (!file_exists(top.paths[side])) {
            return fail_errno(error, TW_BAD_INPUT, top.paths[side], "open it");
        }
    }
    if (!check_heat_map_path(session, top.paths)) {
        return false;
    }
    bool is_folder = file_is_folder(expected);
    if (is_folder != file_is_folder(actual)) {
        return fail_in(error, is_folder ? expected : actual,
                       "it is a folder, and \"%s\" is a file; give two of a kind",
                       is_folder ? actual : expected);
    }
    if (is_folder) {
        return compare_folders(session, &top) && (session->report->cases.count > 0 ||
                                                  fail_in(error, expected, "neither folder holds a picture"));
    }
    CaseRecord *owner = record_begin_case(session->report, actual);
    if (!owner) {
        return fail_memory(error);
    }
    if (!compare_files(session, owner, path_name(actual), top.paths,
                       (HeatMapRequest){session->options.heat_map, false})) {
        return false;
    }
    record_end_case(session->report, owner);
    return true;
}

/* Call session_end() whatever the result. */
static bool session_begin(CompareRun *session, const tw_compare_options *given, const char *expected,
                          const char *actual)
{
    *session = (CompareRun){.float_mode = float_mode_enter()};
    const tw_compare_options *options = &session->options;
    tw_error *error = &session->error;
    if (!options_copy(&session->options, sizeof session->options, given, error)) {
        return false;
    }
    session->report = record_begin(options->keep_pictures, options->on_case, options->user,
                                   arena_format(&session->scratch, "%s against %s", actual, expected));
    IgnoreMask *mask = &session->criteria.mask;
    *mask = (IgnoreMask){
        .name = options->mask, .rectangles = options->ignored, .rectangle_count = options->ignored_count};
    return (session->report || fail_memory(error)) &&
           tolerance_resolve(options->tolerance, &session->criteria.tolerance, error) &&
           (!options->mask || image_read(options->mask, &mask->image, error)) &&
           engine_start(&session->engine, options->engine, error);
}

static tw_report *session_end(CompareRun *session, bool ok, tw_error *error)
{
    engine_stop(&session->engine);
    image_free(&session->criteria.mask.image);
    arena_free(&session->scratch);
    float_mode_leave(session->float_mode);
    return record_finish(session->report, ok, &session->error, error);
}

tw_report *tw_compare(const char *expected, const char *actual, const tw_compare_options *options,
                      tw_error *error)
{
    CompareRun session;
    bool ok = session_begin(&session, options, expected, actual) && compare_paths(&session, expected, actual);
    return session_end(&session, ok, error);
}

/* The image borrows the caller's samples, and only reads them. */
static bool borrow_pixels(const tw_picture *given, Image *image, tw_error *error)
{
    static const PixelType TYPES[] = {
        [TW_SAMPLE_UINT8] = PIXEL_U8, [TW_SAMPLE_UINT16] = PIXEL_U16, [TW_SAMPLE_FLOAT] = PIXEL_FLOAT};
    tw_picture pixels;
    if (!options_copy(&pixels, sizeof pixels, given, error)) {
        return false;
    }
    if (!pixels.samples || pixels.width < 1 || pixels.height < 1 || pixels.channels < 3 ||
        pixels.channels > 4 || (size_t)pixels.type >= COUNT_OF(TYPES) || pixels.width > IMAGE_MOST_SIDE ||
        pixels.height > IMAGE_MOST_SIDE) {
        return fail_with(error, TW_BAD_INPUT,
                         "pixels need samples of a known type, 3 or 4 channels, and sides from 1 to %d",
                         IMAGE_MOST_SIDE);
    }
    *image =
        (Image){pixels.width, pixels.height, pixels.channels, TYPES[pixels.type], (void *)pixels.samples};
    return true;
}

static bool compare_buffers(CompareRun *session, const tw_picture *expected, const tw_picture *actual)
{
    Image images[SIDE_COUNT];
    CaseRecord *owner = record_begin_case(session->report, "pixels");
    FrameRecord *frame = owner ? record_add_frame(session->report, owner, "pixels") : NULL;
    bool ok = (frame || fail_memory(&session->error)) &&
              borrow_pixels(expected, &images[SIDE_EXPECTED], &session->error) &&
              borrow_pixels(actual, &images[SIDE_ACTUAL], &session->error) &&
              compare_images(session, frame, images, (HeatMapRequest){session->options.heat_map, false});
    if (ok) {
        record_end_case(session->report, owner);
    }
    return ok;
}

tw_report *tw_compare_pixels(const tw_picture *expected, const tw_picture *actual,
                             const tw_compare_options *options, tw_error *error)
{
    CompareRun session;
    bool ok =
        session_begin(&session, options, "expected", "actual") && compare_buffers(&session, expected, actual);
    return session_end(&session, ok, error);
}
