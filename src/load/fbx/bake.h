/* Turns what follows from FBX curves, such as a transform with pivots, into linear channels by sampling it.
 */
#ifndef LOAD_FBX_BAKE_H
#define LOAD_FBX_BAKE_H

#include "load/fbx/takes.h"

/* One take while its channels are made. Release the arrays with free(items). */
typedef struct {
    Import *import;
    const FbxTake *take;
    ChannelList channels;

    /* Of the next call of fbx_bake(). */
    ARRAY(const FbxCurve *) inputs;
    bool has_bindings;
    size_t further_cost; /* of a sample, as bytes of the allowance, for what it reads besides the inputs */
    ARRAY(double) times;
} FbxBaker;

/* Writes the numbers of all the outputs, one after another. */
typedef void FbxEvaluate(const void *context, double seconds, float *numbers);

/* Says that the next outputs depend on a property. */
void fbx_bake_input(FbxBaker *baker, const FbxAnimated *property);

/* Whether a curve sets it. Exporters also bind properties that have no keys. */
bool fbx_has_keys(const FbxAnimated *property);

/* Gives keys to copies of `outputs`, which have their targets and widths, unless the take leaves all the
 * inputs alone. The inputs are then forgotten. */
bool fbx_bake(FbxBaker *baker, const Channel *outputs, size_t count, FbxEvaluate *evaluate,
              const void *context);

/* A linear channel of floats that has no keys yet. */
Channel fbx_float_channel(PartKind kind, int32_t index, size_t offset, uint32_t width);

#endif
