/* Tweenray: a headless animation renderer, in which a frame is a pure function of the scene's files and the
 * frame number. This header brings in the whole library, and each of its parts reads as a chapter:
 *
 *   error.h      how a function reports failure
 *   scene.h      loading from a file or from memory, overriding values, describing
 *   blender.h    .blend files: how Blender is run, exporting, the add-on
 *   engine.h     threads, instruction sets, cancelling, and how options grow
 *   frames.h     lists of frames
 *   evaluate.h   where everything is at a frame
 *   render.h     a frame into your own memory
 *   sequence.h   frames into files and videos; resuming, verifying, joining regions
 *   compare.h    how two images differ
 *   golden.h     guarding scenes with reference images
 *   report.h     what those two found, for people and for CI
 *   plot.h       tracks as a graph
 *   farm.h       packs and Slurm jobs
 *
 * These hold throughout:
 * - A function that can fail returns false or NULL, and fills in its last argument, a tw_error, unless
 *   that is NULL. The library never prints and never exits.
 * - It has no global state and needs no setting up. A scene may be shared by any number of threads, and
 *   any other object is for one thread at a time.
 * - It leaves the locale, the signal handlers and the floating-point mode as they are, and none of
 *   them changes a result.
 * - Paths and names are UTF-8. Space is right-handed with +Y up, in metres, seconds and degrees. */
#ifndef TWEENRAY_TWEENRAY_H
#define TWEENRAY_TWEENRAY_H

#include <tweenray/blender.h>
#include <tweenray/compare.h>
#include <tweenray/engine.h>
#include <tweenray/error.h>
#include <tweenray/evaluate.h>
#include <tweenray/farm.h>
#include <tweenray/frames.h>
#include <tweenray/golden.h>
#include <tweenray/plot.h>
#include <tweenray/render.h>
#include <tweenray/report.h>
#include <tweenray/scene.h>
#include <tweenray/sequence.h>

#endif
